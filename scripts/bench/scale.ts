import { unpackCorpus } from './corpus.ts';
import { skill } from './generated.ts';
import { firstScan, folderWith, race, report } from './measure.ts';

export async function tenCopies(): Promise<void> {
  const single = unpackCorpus('one');
  for (let copy = 0; copy < 10; copy++) unpackCorpus(`ten/copy-${copy}`);
  const copies = folderWith('ten');
  const { one, ten } = await race(3, { one: () => firstScan(single), ten: () => firstScan(copies) });
  const { peakMb } = await firstScan(copies, { watchMemory: true });
  report('10 copies of the corpus', `${ten.toFixed(2)} s, ${(ten / one).toFixed(2)}x`, '11x one copy', ten <= one * 11);
  report('  memory, all processes', `${peakMb.toFixed(0)} MB`, 'under 600 MB', peakMb < 600);
}

export async function manyFiles(): Promise<void> {
  const scanOf = (count: number) =>
    firstScan(
      folderWith(
        `many-${count}`,
        Array.from({ length: count }, (_, index) => skill(index, count)),
      ),
      { watchMemory: true },
    );
  const [tenth, all] = [await scanOf(10_000), await scanOf(100_000)];
  if (!all.stdout.includes('100,000 nodes')) throw new Error(`Not every file became a node:\n${all.stdout}`);
  report('10,000 small files', `${tenth.seconds.toFixed(1)} s, ${tenth.peakMb.toFixed(0)} MB`);
  report(
    '100,000 small files',
    `${all.seconds.toFixed(1)} s, ${(all.seconds / tenth.seconds).toFixed(1)}x`,
    'about 10x of 10,000',
    all.seconds <= tenth.seconds * 11,
  );
  report('  memory, all processes', `${all.peakMb.toFixed(0)} MB`, 'under 1.2 GB', all.peakMb < 1229);
}
