import { test } from 'node:test';
import { checkDeterminism, testRule } from 'skill-map-host/testkit';

const folder = new URL('.', import.meta.url);
const commands = (...names) => Object.fromEntries(names.map((name) => [`.claude/commands/${name}.md`, 'Do it.\n']));

test('lookalike-names', () =>
  testRule(folder, 'lookalike-names', {
    valid: [{ files: commands('deploy', 'review', 'add', 'ads', 'release-v1', 'release-v2') }],
    invalid: [
      { files: commands('review', 'reviews'), issues: [{ message: '/reviews is one letter away from /review' }] },
    ],
  }));

test('names the same file whichever comes first', () =>
  checkDeterminism(folder, { files: commands('deploy', 'deplay') }));
