import type { EmittedLink, ExtractorContext } from 'skill-map-host/sdk';
import { isPlaceholder, type Mention, triggerOf } from './mentions.ts';

/** `@word` or `@some/path.md`, but not the middle of an e-mail address. */
export const AT_MENTION = /@(?<![\w@./\\-]@)[\p{L}\p{N}_.~/][\p{L}\p{N}_./:~-]{0,500}(?<![.:/-])/gu;

type Chain = NonNullable<EmittedLink['lookup']>['chain'];

const DOCUMENT = /\.(md|mdx|txt|json|ya?ml|toml)$/i;

/** An `@path` import in an instruction file. `@scope/pkg` looks the same, so only what is surely a file can be broken. */
export function emitImport(ctx: ExtractorContext, { text, offset }: Mention, chain?: Chain): void {
  const path = text.slice(1);
  if (path.startsWith('~') || path.startsWith('/')) return;
  const isSurelyFile =
    (/^\.\.?\//.test(path) || DOCUMENT.test(path)) &&
    !isPlaceholder(path + ctx.body.charAt(offset + text.length).replace(/[^{<$]/, ''));
  const link = {
    kind: 'references',
    confidence: 'high',
    trigger: triggerOf(text),
    location: ctx.locate(offset),
  } as const;
  const hasExtension = /[^./]\.\w+$/.test(path);
  ctx.emitLink({
    ...link,
    target: path,
    lookup: { by: 'path', chain, ifMissing: isSurelyFile && hasExtension ? 'report' : 'drop' },
  });
  if (!hasExtension) ctx.emitLink({ ...link, target: `${path}.md`, lookup: { by: 'path', chain, ifMissing: 'drop' } });
}
