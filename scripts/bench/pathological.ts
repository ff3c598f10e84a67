import { PATHOLOGICAL } from './generated.ts';
import { firstScan, folderWith, report } from './measure.ts';

const MEGABYTE = 1_000_000;
/** Four times the input may take this many times as long. Quadratic work would take sixteen. */
const LINEAR_ENOUGH = 6;
const MAX_SECONDS = 10;
const MAX_MB = 1024;

export async function pathological(): Promise<void> {
  for (const [index, [name, make]] of Object.entries(PATHOLOGICAL).entries()) {
    const path = name.endsWith('in a skill') ? 'skills/brew/SKILL.md' : 'CLAUDE.md';
    const scanOf = (chars: number) =>
      firstScan(folderWith(`odd-${index}`, [[path, make(chars)]]), { watchMemory: true });
    try {
      const [quarter, whole] = [await scanOf(MEGABYTE / 4), await scanOf(MEGABYTE)];
      const growth = whole.seconds / quarter.seconds;
      const figure = `${whole.seconds.toFixed(1)} s, ${whole.peakMb.toFixed(0)} MB, ${growth.toFixed(1)}x of 1/4 MB`;
      const isMet = growth <= LINEAR_ENOUGH && whole.seconds < MAX_SECONDS && whole.peakMb < MAX_MB;
      report(`1 MB: ${name}`, figure, `linear, ${MAX_SECONDS} s, 1 GB`, isMet);
    } catch (error) {
      const limit = /returned more than \d+ MB/.exec(String(error))?.[0];
      report(`1 MB: ${name}`, limit ?? String(error), 'or a limit is named', limit !== undefined);
    }
  }
}
