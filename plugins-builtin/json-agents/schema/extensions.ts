// The registered extensions. Both take `$schema`, as their own examples do.
import { choice, closed, flag, integer, text, texts, uri } from './build.ts';

export const EXTENSIONS = {
  'x-audit': closed(
    {
      $schema: text,
      include_payloads: flag,
      destination: uri,
      retention_days: integer(1, 3650),
      rotation_policy: choice('daily', 'weekly', 'size-based'),
    },
    { level: choice('minimal', 'detailed', 'full') },
  ),
  'x-memory': closed(
    {
      ...texts('$schema', 'embedding_model'),
      capacity: integer(1),
      retention_policy: choice('none', 'LRU', 'TTL', 'manual'),
      context_window: integer(256, 65_536),
      sync_interval: integer(1),
      encryption: closed({
        enabled: flag,
        algorithm: choice('AES-256-GCM', 'ChaCha20-Poly1305', 'XChaCha20'),
        key_ref: text,
      }),
    },
    texts('provider', 'engine'),
  ),
};
