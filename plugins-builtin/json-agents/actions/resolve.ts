import { defineAction } from 'skill-map-host/sdk';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import { checkManifestSchema } from '../checks/profiles.ts';
import { partsOf } from '../fragment.ts';
import { KIND, listAt, textAt } from '../manifest.ts';
import { namesOf } from '../names.ts';
import { orRefused, Refusal, refuseIfAny } from '../refusal.ts';
import type { Reports } from '../reports.ts';
import { readSource } from '../source.ts';
import { identityOf, parseAgentUri } from '../uri.ts';

export default defineAction({
  id: 'resolve',
  version: '1.0.0',
  description: 'Takes a manifest as the answer to `uri`, and gives it, or the part that the fragment names.',
  mode: 'deterministic',
  reportSchemaRef: 'schemas/report.json',
  precondition: { kind: [KIND] },
  run: ({ node, body, args }) =>
    orRefused((): Reports['resolve'] => {
      const uri = parseAgentUri(textAt(args, 'uri') ?? '');
      if ('fault' in uri) throw new Refusal('invalid-uri', `The URI ${uri.fault}.`);
      const source = readSource(node.path, body);
      const manifest = source.value;
      refuseIfAny(source, source.faults(), 'a valid manifest');
      refuseIfAny(source, checkManifestSchema(manifest), 'a valid manifest');
      const notes = [];
      if (!namesOf(manifest).includes(identityOf(uri)))
        notes.push(`the manifest gives its id as ${textAt(manifest, 'agent', 'id')}`);
      if (listAt(manifest, 'signatures').length > 0) notes.push('its signatures were not verified');
      if (uri.fragment === undefined) return { value: manifest, notes };
      const parts = partsOf(manifest);
      if (parts.has(uri.fragment)) return { value: parts.get(uri.fragment), notes };
      const fix = didYouMean(uri.fragment, parts.keys()) ?? `It has ${[...parts.keys()].slice(0, 30).join(', ')}.`;
      throw new Refusal('not-found', `${identityOf(uri)} has no \`${uri.fragment}\`.`, fix);
    }),
});
