// The parts of npm's libraries that have no published types.
declare module '@npmcli/config/lib/definitions/index.js' {
  import type Config from '@npmcli/config';

  const npm: Pick<Config.Options, 'definitions' | 'shorthands' | 'flatten'> & { nerfDarts: string[] };
  export default npm;
}

declare module '@npmcli/arborist/lib/release-age-exclude.js' {
  export function isReleaseAgeExcluded(name: string, patterns: string[]): boolean;
}
