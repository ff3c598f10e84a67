import { PATHOLOGICAL } from './generated.ts';
import { firstScan, folderWith, report } from './measure.ts';

const MEGABYTE = 1_000_000;
/** Four times the input may take this many times as long. Quadratic work would take sixteen. */
const LINEAR_ENOUGH = 6;

export async function pathological(): Promise<void> {
  for (const [index, [name, make]] of Object.entries(PATHOLOGICAL).entries()) {
    const scanOf = (chars: number) =>
      firstScan(folderWith(`odd-${index}`, [['CLAUDE.md', make(chars)]]), { watchMemory: true });
    try {
      const [quarter, whole] = [await scanOf(MEGABYTE / 4), await scanOf(MEGABYTE)];
      const growth = whole.seconds / quarter.seconds;
      const figure = `${whole.seconds.toFixed(1)} s, ${whole.peakMb.toFixed(0)} MB, ${growth.toFixed(1)}x of 1/4 MB`;
      report(`1 MB: ${name}`, figure, 'about linear', growth <= LINEAR_ENOUGH);
    } catch (error) {
      report(`1 MB: ${name}`, String(error).split('\n').at(1) ?? '', '', false);
    }
  }
}
