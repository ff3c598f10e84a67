// A `ctx` of each kind, for calling an extension's method directly.

import type { BaseContext, ExtractorContext, FormatterContext, RuleContext } from '../contexts.ts';
import { PermissionDeniedError } from '../errors.ts';
import { createLocator } from '../internal/locator.ts';
import { proseOf } from '../internal/outline.ts';
import { findAnchors, hasFragment } from '../internal/parse/anchors.ts';
import { parseMarkdown } from '../internal/parse/markdown.ts';
import type { AnyStore, DefaultStore } from '../store.ts';
import { node } from './builders.ts';
import { withDefaults } from './with-defaults.ts';

const ignore = () => {};

/** As in the sandbox, there is no `store` key unless a store is given. */
export function baseContext<S extends AnyStore>(): BaseContext<S> {
  const log = Object.assign(() => {}, { debug: ignore, info: ignore, warn: ignore, error: ignore });
  return { config: {}, log } as Partial<BaseContext<S>> as BaseContext<S>;
}

export async function refuseToRead(path: string): Promise<string> {
  throw new PermissionDeniedError(`${path} cannot be read: this test gave no \`context.readFile\`.`);
}

/** `prose`, `links`, `headings` and `codeSpans` come from `body`, by the host's own parser. */
export function makeExtractorContext<S extends AnyStore = DefaultStore>(
  overrides: Partial<ExtractorContext<S>> = {},
): ExtractorContext<S> {
  const { body = '', frontmatter = overrides.node?.frontmatter ?? {} } = overrides;
  const { hidden, ...found } = parseMarkdown(body).outline;
  return withDefaults<ExtractorContext<S>>(overrides, {
    ...baseContext<S>(),
    ...found,
    node: node({ frontmatter: overrides.frontmatter }),
    body,
    frontmatter,
    prose: proseOf(body, hidden),
    inSearchRoot: false,
    roots: {},
    locate: createLocator(body),
    emitLink: ignore,
    enrichNode: ignore,
  });
}

export function extractorContextFromBody<S extends AnyStore = DefaultStore>(
  body: string,
  overrides: Partial<ExtractorContext<S>> = {},
): ExtractorContext<S> {
  return makeExtractorContext({ ...overrides, body });
}

/** `bodies` holds what `readBody` gives, by path. A node that it leaves out has an empty body. `list` gives the paths of both. */
export function makeRuleContext<S extends AnyStore = DefaultStore>(
  overrides: Partial<RuleContext<S>> = {},
  bodies: Record<string, string> = {},
): RuleContext<S> {
  const { nodes = [] } = overrides;
  const readBody = async (path: string) => {
    if (!nodes.some((known) => known.path === path)) throw new Error(`${path} is not a node in \`context.nodes\`.`);
    return Object.hasOwn(bodies, path) ? (bodies[path] ?? '') : '';
  };
  return withDefaults<RuleContext<S>>(overrides, {
    ...baseContext<S>(),
    nodes,
    links: [],
    unresolved: [],
    names: [],
    frontmatterProblems: [],
    readFile: refuseToRead,
    readBody,
    bodyLine: (path) => readBody(path).then(() => 1),
    async list(folder) {
      const prefix = folder.replace(/\/?$/, '/').replace(/^\.?\//, '');
      const paths = new Set([...nodes.map(({ path }) => path), ...Object.keys(bodies)]);
      return [...paths].filter((path) => path.startsWith(prefix)).sort();
    },
    async exists(path, heading) {
      const isNode = nodes.some((known) => known.path === path);
      if (heading === undefined)
        return isNode || nodes.some((known) => known.path.startsWith(path.replace(/\/?$/, '/')));
      return isNode && hasHeading(await readBody(path), heading);
    },
  });
}

function hasHeading(body: string, heading: string): boolean {
  const { outline, ids } = parseMarkdown(body);
  return hasFragment(findAnchors(body, outline, ids), heading.replace(/^#/, ''));
}

export function makeFormatterContext<S extends AnyStore = DefaultStore>(
  overrides: Partial<FormatterContext<S>> = {},
): FormatterContext<S> {
  return withDefaults<FormatterContext<S>>(overrides, { ...baseContext<S>(), nodes: [], links: [], issues: [] });
}
