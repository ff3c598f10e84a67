import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

export function launchChromium(): Promise<Browser> {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.SM_CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error('There is no chromium on PATH. Install it, or name a browser in SM_CHROMIUM.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-3d-apis', '--disable-quic'] });
}
