// How the page of `sm serve` keeps up with a large graph, in headless Chromium without a GPU.
// Usage: node scripts/bench/serve-page.ts [folder or number of nodes]
import { launchChromium } from '../../test/browser/chromium.ts';
import { serveProject } from './served-project.ts';

const server = await serveProject(process.argv[2] ?? '5000');
const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });

async function timed(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return Math.round(performance.now() - startedAt);
}

/** Turns the wheel a little, to and fro, once in each frame. */
const WHEEL = `(async () => {
  const canvas = document.querySelector('canvas');
  const times = [];
  for (let frame = 0; frame <= 120; frame++) {
    canvas.dispatchEvent(new WheelEvent('wheel', { deltaY: frame % 40 < 20 ? -8 : 8, clientX: 870, clientY: 470 }));
    times.push(await new Promise(requestAnimationFrame));
  }
  return times.slice(1).map((time, index) => time - times[index]).sort((a, b) => a - b);
})()`;

async function frameTimes(): Promise<string> {
  await page.waitForTimeout(600);
  const sorted = await page.evaluate<number[]>(WHEEL);
  return `median ${sorted[60]?.toFixed(0)}, 95th percentile ${sorted[114]?.toFixed(0)}`;
}

const results: Record<string, number | string> = {};
results['first map'] = await timed(() => page.goto(server.url).then(() => page.locator('canvas').waitFor()));
results['a frame, whole map'] = await frameTimes();
await page.locator('a.row').nth(20).click();
results['a frame, close up'] = await frameTimes();
results['a search'] = await timed(async () => {
  await page.getByRole('searchbox').fill('edited.md');
  await page.getByText(/^1 of /).waitFor();
});
await page.locator('a.row').click();
results['a save, until shown'] = await timed(async () => {
  await server.save('A new sentence.');
  await page.getByText('A new sentence.').waitFor();
});
console.table(Object.entries(results).map(([what, ms]) => ({ what, ms })));
await browser.close();
await server.stop();
