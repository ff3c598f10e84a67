// retext has no command. This is the pipeline that its user would write, run from the project's folder.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [path = '', dictionary] = process.argv.slice(2);
const load = (name: string) => import(pathToFileURL(createRequire(resolve(path)).resolve(name)).href);
const defaultOf = async (name: string) => (await load(name)).default;

const { unified } = await load('unified');
const { VFile } = await load('vfile');
const [[name, options]] = JSON.parse(readFileSync('.retextrc.json', 'utf8')).plugins;
const given = dictionary ? { ...options, dictionary: await defaultOf(dictionary) } : options;
const prose = unified()
  .use(await defaultOf('retext-english'))
  .use(await defaultOf(name), given);
const processor = unified()
  .use(await defaultOf('remark-parse'))
  .use(await defaultOf('remark-frontmatter'))
  .use(await defaultOf('remark-gfm'))
  .use(await defaultOf('remark-retext'), prose);

const file = new VFile({ path, value: readFileSync(path, 'utf8') });
await processor.run(processor.parse(file), file);
console.log(JSON.stringify([{ path, messages: file.messages }]));
