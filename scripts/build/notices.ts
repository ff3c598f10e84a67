import { writeFileSync } from 'node:fs';
import { NOTICES_FILE, noticesFor } from '../../host/authoring/notices.ts';

/** The libraries that are bundled into dist/ come with their licences. */
export function writeNotices(inputs: string[]): void {
  const folders = inputs.flatMap(
    (path) => /node_modules\/(?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  writeFileSync(`dist/${NOTICES_FILE}`, noticesFor(folders));
}
