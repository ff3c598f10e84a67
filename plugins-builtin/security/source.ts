// What a file is to an agent, which decides what the same characters mean in it.
import type { RawFile } from '../../sdk/internal/raw-file.ts';
import { once } from '../../sdk/internal/values.ts';
import { type Regions, regionsOf } from './text/markdown.ts';

export const SHELL_ENDINGS = ['', '.sh', '.bash', '.zsh', '.ksh', '.fish', '.command', '.ps1', '.psm1', '.bat', '.cmd'];
export const CODE_ENDINGS = ['.py', '.js', '.mjs', '.cjs', '.ts', '.mts', '.cts', '.rb', '.pl', '.php', '.lua'];

export interface Source extends RawFile {
  text: string;
  form: 'prose' | 'settings' | 'shell' | 'code';
  regions(): Regions;
}

export function sourceOf(file: RawFile, text: string): Source {
  return { ...file, text, form: formOf(file, text), regions: once(() => regionsOf(text)) };
}

function formOf({ path, kind }: RawFile, text: string): Source['form'] {
  const ending = /\.\w+$/.exec(path.slice(-12))?.[0].toLowerCase() ?? '';
  if (kind === undefined && ending === '') return /^#!.{0,80}sh\b/.test(text) ? 'shell' : 'code';
  if (SHELL_ENDINGS.includes(ending) && kind === undefined) return 'shell';
  if (CODE_ENDINGS.includes(ending)) return 'code';
  // A command in TOML is a prompt.
  return /^\.(json|ya?ml|toml)$/.test(ending) && kind !== 'command' ? 'settings' : 'prose';
}

const TEST_FOLDER = /^(?:__)?(?:tests?|(?:test[-_])?fixtures|test[-_]?data|evals)(?:__)?$/;
const TEST_FILE = /^test[-_]|[-_.](?:test|spec)\.\w+$/;

/** A name proves nothing where a platform loads the file all the same, or a skill or a hook points at it. */
export function isTestMaterial({ path, kind, isLinked }: RawFile): boolean {
  const folders = path.split('/');
  const name = folders.pop() ?? '';
  const index = folders.findIndex((folder, at) => TEST_FOLDER.test(folder) && !isLoadedFrom(folders.slice(0, at)));
  // A whole skill or plugin that is kept as a fixture points at its own scripts too.
  if (isLinked) return index >= 0 && folders.slice(index + 1).some((folder) => /^(skills|hooks|scripts)$/.test(folder));
  return index >= 0 || (kind === undefined && TEST_FILE.test(name));
}

function isLoadedFrom(folders: string[]): boolean {
  return (
    /^(skills|plugins)$/.test(folders.at(-1) ?? '') || folders.some((name) => /^(commands|agents|rules)$/.test(name))
  );
}

/** A page for people, which no platform loads and no skill ships. */
export function isDocumentation({ path, kind, provider }: RawFile): boolean {
  return kind === 'note' && provider === 'markdown' && !/(^|\/)(skills|references|\.[^/]+)\//.test(path);
}
