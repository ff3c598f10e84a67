import { defineAction } from 'skill-map-host/sdk';
import { textAt } from '../manifest.ts';
import type { Refused, Reports } from '../reports.ts';
import { parseAgentUri, wellKnownUrl } from '../uri.ts';

export default defineAction({
  id: 'locate',
  version: '1.0.0',
  description: 'Gives the well-known HTTPS address of the `ajson://` URI in `uri`.',
  mode: 'deterministic',
  reportSchemaRef: 'schemas/report.json',
  run({ args }): Reports['locate'] | Refused {
    const uri = parseAgentUri(textAt(args, 'uri') ?? '');
    return 'fault' in uri
      ? { error: { code: 'invalid-uri', message: `The URI ${uri.fault}.` } }
      : { url: wellKnownUrl(uri) };
  },
});
