import type { Permission } from '../permission.ts';

/** The origin that an entry of `security.network` stands for. A bare host means HTTPS. */
export function originOf(entry: string): string | undefined {
  const url = URL.parse(entry.includes('://') ? entry : `https://${entry}`);
  const isOrigin =
    url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/` && !url.hostname.includes('*');
  return isOrigin ? url.origin : undefined;
}

export const networkPermission: Permission = {
  key: 'network',
  entries: ({ network = [] }) => network,
  // Shown as parsed, so that a look-alike letter in a host appears as punycode.
  explain: (entries) =>
    `use the network to reach ${entries.map(originOf).join(', ')}. It can send away anything that it has read, your Markdown included`,
  check: (entry) =>
    originOf(entry)
      ? undefined
      : {
          message: `\`${entry}\` is not a host or an origin`,
          fix: 'Use `api.example.com` or `http://127.0.0.1:8123`, with no path or wildcard.',
        },
};
