// The environment of a user's shell: the machine's own Node and npm, without what `npm run` adds.
import { delimiter } from 'node:path';

export const PATH = process.env.PATH.split(delimiter)
  .filter((folder) => !/node_modules|node-gyp-bin/.test(folder))
  .join(delimiter);

export const outsideNpm = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|.*proxy|cafile))|NODE$|INIT_CWD)/.test(name),
  ),
);
