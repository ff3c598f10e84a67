import type { Finding } from '../finding.ts';
import { column, textAt } from '../manifest.ts';
import { isAgentUri, parseAgentUri } from '../uri.ts';

const LISTS = [['capabilities'], ['tools'], ['policies'], ['graph', 'nodes']];

export function checkDuplicateIds(manifest: unknown): Finding[] {
  return LISTS.flatMap((list) =>
    [...Map.groupBy(column(manifest, list, 'id'), ({ text }) => text).values()].flatMap((same) =>
      same.slice(1).map(
        ({ text, keys }): Finding => ({
          rule: 'agents-duplicate-id',
          keys,
          message: `the id \`${text}\` is used twice in \`${list.join('.')}\``,
          fix: 'Rename or remove one.',
        }),
      ),
    ),
  );
}

export function checkUris(manifest: unknown): Finding[] {
  const places = [
    ['agent', 'id'],
    ['security', 'auth_context'],
    ...column(manifest, ['graph', 'nodes'], 'ref').map(({ keys }) => keys),
    ...column(manifest, ['capabilities'], 'schema').map(({ keys }) => keys),
    ...column(manifest, ['tools'], 'endpoint').map(({ keys }) => keys),
  ];
  return places.flatMap((keys): Finding | [] => {
    const text = textAt(manifest, ...keys) ?? '';
    const uri = isAgentUri(text) ? parseAgentUri(text) : {};
    return 'fault' in uri ? { rule: 'agents-uri', keys, message: `\`${keys.join('.')}\` ${uri.fault}` } : [];
  });
}
