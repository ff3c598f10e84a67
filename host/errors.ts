export const EXIT = { ok: 0, issues: 1, error: 2, duplicate: 3, nonce: 4, notFound: 5 } as const;

/** A failure that the user can act on. It is shown as its message and fix, never with a stack. */
export class SmError extends Error {
  override name = 'SmError';
  readonly code: string;
  readonly fix: string | undefined;
  readonly exitCode: number;

  constructor(code: string, message: string, options: { fix?: string | undefined; exitCode?: number } = {}) {
    super(message);
    this.code = code;
    this.fix = options.fix;
    this.exitCode = options.exitCode ?? EXIT.error;
  }
}

export function notFound(message: string, fix?: string): SmError {
  return new SmError('not-found', message, { fix, exitCode: EXIT.notFound });
}

export function fileExists(path: string): SmError {
  return new SmError('file-exists', `${path} exists already.`, { fix: 'Pass --force to replace it.' });
}

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

const SYSTEM_CAUSES: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

/** Why an operation failed, without the absolute path that Node puts in its messages. */
export function causeOf(error: unknown): string {
  return SYSTEM_CAUSES[errorCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}
