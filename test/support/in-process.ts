import { Project } from '../../host/project/project.ts';
import { Scanner } from '../../host/project/scanner.ts';
import { timeless } from './results.ts';

/** Scans through the real sandbox and database, without starting the command for each scan. */
export async function withScanner({ root, home }, work, options = {}) {
  const notices = [];
  const project = new Project({
    cwd: root,
    home,
    env: {},
    report: (_level, message) => notices.push(message),
    ...options,
  });
  try {
    return await work(
      async (scanOptions) => timeless((await new Scanner(project).scan(scanOptions)).result),
      project,
      notices,
    );
  } finally {
    project.close();
  }
}
