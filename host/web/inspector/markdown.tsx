// Threat: a file runs script or loads something. Tokens become elements directly, with no attribute from the file and no HTML.
import MarkdownIt, { type Token } from 'markdown-it';
import { type ComponentChild, h } from 'preact';
import { Link } from '../parts/link.tsx';
import { nodesByPath } from '../state/graph.ts';

const markdown = new MarkdownIt({ html: true, maxNesting: 20 });

export function renderMarkdown(body: string, path: string): ComponentChild[] {
  return render(markdown.parse(body, {}).values(), path);
}

/** Takes tokens up to the one that closes the present element. */
function render(tokens: Iterator<Token>, path: string): ComponentChild[] {
  const children: ComponentChild[] = [];
  for (let token = tokens.next().value; token && token.nesting >= 0; token = tokens.next().value)
    children.push(token.nesting > 0 ? container(token, render(tokens, path), path) : leaf(token, path));
  return children;
}

function container(token: Token, children: ComponentChild[], path: string): ComponentChild {
  if (token.hidden) return children;
  if (token.type === 'link_open')
    return (
      <Reference href={String(token.attrGet('href'))} from={path}>
        {children}
      </Reference>
    );
  if (token.type === 'ordered_list_open') return <ol start={Number(token.attrGet('start') ?? 1)}>{children}</ol>;
  // The page's own headings come above the file's.
  if (token.type === 'heading_open') return <h4 class={token.tag}>{children}</h4>;
  return h(token.tag, null, children);
}

function leaf({ type, content, children }: Token, path: string): ComponentChild {
  switch (type) {
    case 'inline':
      return render((children ?? []).values(), path);
    case 'fence':
    case 'code_block':
    case 'html_block':
      return <pre>{content}</pre>;
    case 'code_inline':
    case 'html_inline':
      return <code>{content}</code>;
    case 'image':
      return <span class="pill">Image{content && `: ${content}`}</span>;
    case 'hr':
      return <hr />;
    case 'hardbreak':
      return <br />;
    case 'softbreak':
      return ' ';
    default:
      return content;
  }
}

/** Only a link to the web or to a node leads anywhere. */
function Reference({ href, from, children }: { href: string; from: string; children: ComponentChild[] }) {
  if (/^(https?:\/\/|mailto:)/i.test(href))
    return (
      <a href={href} title={href} target="_blank" rel="noopener noreferrer">
        {children}
      </a>
    );
  const url = URL.parse(href, `node:/${from.split('/').map(encodeURIComponent).join('/')}`);
  const target =
    url?.protocol === 'node:' && !url.host ? markdown.utils.lib.mdurl.decode(url.pathname.slice(1), '') : '';
  if (target !== from && nodesByPath.value.has(target)) return <Link to={{ node: target, line: '' }}>{children}</Link>;
  return (
    <span class="reference" title={href}>
      {children}
    </span>
  );
}
