import { defineProvider } from 'skill-map-host/sdk';
import { parse, TomlError } from 'smol-toml';
import { declareKinds } from '../shared/kinds.ts';
import { fileName, namesOf, splitAt, withSigil } from '../shared/names.ts';

const COMMAND = /^commands\/(.+)\.toml$/;

export default defineProvider({
  id: 'gemini',
  version: '1.0.0',
  description: 'Knows GEMINI.md, and the commands, skills and agents in `.gemini/`.',
  explorationDir: '~/.gemini',
  fileSuffixes: ['.toml'],
  kinds: declareKinds('skill', 'agent', 'command', 'note'),

  /** The body is the whole file, so that a line in the prompt is a line in the file. */
  parse(path, text) {
    if (!COMMAND.test(splitAt(path, '.gemini')?.rest ?? '')) return null;
    try {
      return { frontmatter: parse(text), body: text };
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      return {
        frontmatter: {},
        body: text,
        problems: [{ message: error.message.split('\n')[0] ?? '', line: error.line, column: error.column }],
      };
    }
  },

  classify(path, frontmatter) {
    if (fileName(path) === 'GEMINI.md') return { kind: 'note', fallback: 50 };
    const home = splitAt(path, '.gemini');
    if (!home) return null;
    const { owner, rest } = home;
    const command = COMMAND.exec(rest)?.[1];
    if (command)
      return { kind: 'command', names: withSigil('/', [command.replaceAll('/', ':')], owner), linkRoots: [owner] };
    const agent = /^agents\/([^/]+)\.md$/.exec(rest)?.[1];
    if (agent && agent !== 'README')
      return { kind: 'agent', names: withSigil('@', namesOf(frontmatter, agent).slice(0, 1), owner) };
    return /^skills\/[^/]+\/SKILL\.md$/.test(rest) ? 'skill' : null;
  },
});
