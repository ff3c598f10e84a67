/** The files in which `@path` imports another. */
export function isInstructionFile(path: string): boolean {
  return /(^|\/)(CLAUDE(\.local)?\.md|\.claude\/rules\/.+\.md)$/.test(path);
}
