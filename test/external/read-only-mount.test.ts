import { test } from 'vitest';
import { onReadOnlyMount } from '../support/read-only.ts';
import { expectReadingToWork } from '../support/read-only-cases.ts';

test('on a read-only mount, reading works and writing says why it cannot', () => expectReadingToWork(onReadOnlyMount));
