// `ajson://` URIs. They are read by hand because a URL parser would quietly fold `..` away, and we must refuse it.

export interface AgentUri {
  /** The host in lower case, with any port. */
  authority: string;
  path: string;
  query: string | undefined;
  fragment: string | undefined;
}

const PARTS = /^ajson:\/\/([^/?#]*)([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const AUTHORITY = /^(?:[\w~-]+(?:\.[\w~-]+)*\.?|\[[\da-f:.]+\])(?::(\d{1,5}))?$/i;
const NOT_URI_TEXT = /[^\w.~!$&'()*+,;=:@/?%-]|%(?![\da-f]{2})/iu;
const MAX_LENGTH = 1000;

export function isAgentUri(text: string): boolean {
  return /^ajson:/i.test(text);
}

/** The URI, or what is wrong with it. The complaint never repeats the text, which may hold a password. */
export function parseAgentUri(text: string): AgentUri | { fault: string } {
  if (text.length > MAX_LENGTH) return { fault: `is longer than ${MAX_LENGTH} characters` };
  const [, authority, path = '', query, fragment] = PARTS.exec(text) ?? [];
  if (authority === undefined) return { fault: 'does not start with `ajson://`' };
  if (authority.includes('@')) return { fault: 'holds credentials, which an `ajson://` URI must not' };
  const host = AUTHORITY.exec(authority);
  if (!host || Number(host[1] ?? 0) > 65_535) return { fault: 'has no valid host and port' };
  if (path.split('/').some(isTraversal)) return { fault: 'has a path that could leave its folder' };
  if (!/[^/]$/.test(path)) return { fault: 'needs a path that ends in a name, as in `ajson://example.com/router`' };
  const [stray] = NOT_URI_TEXT.exec([path, query, fragment].join('')) ?? [];
  if (stray) return { fault: `has ${JSON.stringify(stray)}, which must be percent-encoded` };
  return { authority: authority.toLowerCase(), path, query, fragment: fragment ? decode(fragment) : undefined };
}

/** Servers differ in how often they decode a path, and some ignore what follows `;`. */
function isTraversal(segment: string): boolean {
  const plain = segment.replace(/%(?:25)*([0-7][\da-f])/gi, (_escape, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return /^\.\.?(;|$)|[/\\\0]/.test(plain);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** What two URIs of one manifest have in common. */
export function identityOf({ authority, path }: AgentUri): string {
  return `ajson://${authority}${path.replace(/(?<=[^/])\.agents\.json$/, '')}`;
}

/** The specification's one example has a path that starts `/agents/` already, and does not double it. */
export function wellKnownUrl(uri: AgentUri): string {
  const path = uri.path.replace(/^\/agents(?=\/)/, '');
  const suffix = path.endsWith('.agents.json') ? '' : '.agents.json';
  return `https://${uri.authority}/.well-known/agents${path}${suffix}${uri.query ? `?${uri.query}` : ''}`;
}
