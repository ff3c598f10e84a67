import { TextEncoder } from '@kayahr/text-encoding';
import '@kayahr/text-encoding/encodings';
import { expect, test } from 'vitest';
import { createProject } from '../support/project.ts';

const ENGLISH = 'Run the tests and then read the output of the command that is in the file.\n'.repeat(40);
const note = (description, body = '') => `---\ndescription: ${description}\n---\n${body}`;
const encode = (text, encoding) => Buffer.from(new TextEncoder(encoding).encode(text));

async function read(files) {
  const { stdout, stderr } = await createProject(files).sm('scan', '--json', '--no-tokens');
  const { nodes } = JSON.parse(stdout);
  return { stderr, descriptions: Object.fromEntries(nodes.map((node) => [node.path, node.description])) };
}

test('a code page that can be told is read and named, amid English too', async () => {
  const pages = [
    ['Shift JIS', 'shift_jis', 'このスキルはお茶の入れ方を表示します。ソースを確認してください。'],
    ['GBK', 'gbk', '这个技能可以帮助用户泡茶，并且在完成的时候发出通知。'],
    ['EUC-KR', 'euc-kr', '이 스킬은 차를 우리는 방법을 사용자에게 알려 줍니다.'],
    ['Windows-1251', 'windows-1251', 'Этот навык заваривает чай и сообщает, когда он готов.'],
  ];
  const { stderr, descriptions } = await read(
    Object.fromEntries(pages.map(([, encoding, text]) => [`${encoding}.md`, encode(note(text, ENGLISH), encoding)])),
  );
  for (const [name, encoding, text] of pages) {
    expect(descriptions[`${encoding}.md`]).toBe(text);
    expect(stderr).toContain(`${encoding}.md: is not UTF-8, and was read as ${name}`);
  }
});

test('Western text stays Windows-1252, however short, and damaged UTF-8 stays UTF-8', async () => {
  const western = [
    'é',
    'Größe',
    'ação e informações',
    'À é à ô',
    'Hyvää päivää, älä jää',
    'Vowels àèìòù ÀÈÌÒÙ',
    'Matches [àâçéèêëîïôûùüÿñæœ]',
    // Every pair here is also a character of Shift JIS, and one is a common one.
    `“últimos ${'don’t it’s we’ll '.repeat(5)}go”s`,
  ];
  const russian = 'Этот навык заваривает чай';
  const { stderr, descriptions } = await read({
    ...Object.fromEntries(western.map((text, index) => [`${index}.md`, encode(note(text), 'windows-1252')])),
    'damaged.md': Buffer.concat([Buffer.from(note(russian)), Buffer.of(0xd0)]),
  });
  expect(Object.values(descriptions)).toEqual([...western, russian]);
  expect(stderr.match(/was read as Windows-1252/g)).toHaveLength(western.length);
  expect(stderr).toContain('damaged.md: has bytes that are not UTF-8');
});
