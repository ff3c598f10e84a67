import type { Diagnostic } from './plugin.ts';

/** The name of the npm package that a file of a plugin belongs to, if any. */
export function libraryOf(file: string | undefined): string | undefined {
  return /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)\//.exec(file ?? '')?.[1];
}

/** An author cannot correct a library's code, and should not be told to. */
export function blameLibrary(diagnostic: Diagnostic): Diagnostic {
  const library = libraryOf(diagnostic.file);
  if (library === undefined) return diagnostic;
  const fix =
    diagnostic.code === 'dependency-missing'
      ? `Run \`npm install\` in the plugin's folder, or add what \`${library}\` leaves to its users.`
      : `Check how the plugin uses \`${library}\`, or try another version of it or another library.`;
  const where = `in the package \`${library}\``;
  // A failure at run time says so already.
  const message = diagnostic.message.includes(where) ? diagnostic.message : `${where}: ${diagnostic.message}`;
  return { ...diagnostic, message, fix };
}
