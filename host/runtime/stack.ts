import { BUNDLE_NAME } from '../sandbox/guest-protocol.ts';
import type { StackFrame } from '../store/plugin-records.ts';

const FRAME = new RegExp(`^ {4}at (?:async )?(?:([^(]{1,200}) \\()?${BUNDLE_NAME}:(\\d{1,9}):(\\d{1,9})\\)?$`);

/** Turns a stack from the sandbox into places in the plugin's own files. Frames of our runtime are left out. */
export async function mapStack(stack: string | undefined, sourceMap: string): Promise<StackFrame[]> {
  const frames = (stack ?? '')
    .split('\n')
    .flatMap((line) => [FRAME.exec(line) ?? []].filter((match) => match.length > 0));
  if (frames.length === 0) return [];
  const { originalPositionFor, TraceMap } = await import('@jridgewell/trace-mapping');
  const map = new TraceMap(sourceMap);
  return frames.flatMap(([, name, line, column]) => {
    const original = originalPositionFor(map, {
      line: Math.max(1, Number(line)),
      column: Math.max(0, Number(column) - 1),
    });
    if (original.source === null || original.source.includes('sm:')) return [];
    return {
      file: original.source,
      line: original.line,
      column: original.column + 1,
      name: name?.replace(/^Object\.|^eval$/, '') || undefined,
    };
  });
}

export function describeFrame({ file, line, column, name }: StackFrame): string {
  return name ? `at ${name} (${file}:${line}:${column})` : `at ${file}:${line}:${column}`;
}
