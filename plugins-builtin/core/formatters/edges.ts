import type { FormatterContext, LinkKind } from 'skill-map-host/sdk';

export interface Edge {
  source: string;
  target: string;
  kind: LinkKind;
}

/** One edge for each pair and kind, however often the text repeats it, and the targets that are not nodes. */
export function drawable({ nodes, links }: FormatterContext): { edges: Edge[]; outside: string[] } {
  const paths = new Set(nodes.map(({ path }) => path));
  const edges = new Map(
    links.map(({ source, target, kind }) => [JSON.stringify([source, target, kind]), { source, target, kind }]),
  );
  return {
    edges: [...edges.values()],
    outside: [...new Set(links.map(({ target }) => target))].filter((target) => !paths.has(target)),
  };
}

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
}

/** JSON leaves these control characters raw, and a terminal would act on them. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
