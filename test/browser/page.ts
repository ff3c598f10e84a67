import { afterAll, expect, onTestFinished } from 'vitest';
import { launchChromium } from './chromium.ts';

const browser = await launchChromium();
afterAll(() => browser.close());

/** The test fails if the page throws, opens a dialog, breaks its content security policy or asks another server. */
export async function openPage(server, path = '/', options = {}) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, reducedMotion: 'reduce', ...options });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => faults.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on('console', (line) => /Content.Security.Policy|Trusted/i.test(line.text()) && faults.push(line.text()));
  await page.route(
    (url) => url.origin !== server.url,
    (route) => faults.push(route.request().url()) && route.abort(),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(server.url + path);
  return { page, inspector: page.getByRole('complementary', { name: 'Inspector' }) };
}

/** Waits until the element's text matches. */
export const textOf = (locator) => expect.poll(() => locator.innerText());

/** Where on the page the canvas has a colour, or null if nowhere. */
export function findColor(page, color) {
  return page.locator('canvas').evaluate((canvas, hex) => {
    const pixels = new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const index = pixels.indexOf(Number.parseInt(`ff${hex.match(/\w\w/g).reverse().join('')}`, 16));
    const { x, y } = canvas.getBoundingClientRect();
    return index < 0 ? null : { x: x + (index % canvas.width), y: y + Math.floor(index / canvas.width) };
  }, color);
}
