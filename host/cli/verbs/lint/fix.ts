import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import { causeOf } from '../../../errors.ts';
import { replaceFile } from '../../../files/replace-file.ts';
import { type FixRequest, type Plan, planFixes } from '../../../project/fix/plan.ts';
import type { Linter } from '../../../project/linter.ts';
import type { Project } from '../../../project/project.ts';
import type { ScanOutcome } from '../../../project/scanner.ts';
import { checkTrusted } from '../../../runtime/edits.ts';
import { decodeAsWritten } from '../../../text/decode.ts';
import { plural } from '../../print/issues.ts';
import type { Session } from '../../shared/session.ts';

/** The outcome is that of the files as they are on the disk afterwards. */
export async function fixAndPrint(
  { out }: Session,
  project: Project,
  linter: Linter,
  { isDiff, ...request }: Pick<FixRequest, 'select' | 'trusted'> & { isDiff: boolean },
): Promise<{ outcome: ScanOutcome; isAllWritten: boolean }> {
  checkTrusted(await project.plugins(), request.trusted);
  const renames = await linter.renames();
  const first = await linter.lint({ renames });
  const plan = await planFixes(project, first, { ...request, scan: (texts) => linter.lint({ texts, renames }) });
  for (const { nodeIds, data, ruleId } of plan.heldBack) {
    const why = "its fix would bring a new warning, or does not fit the file's encoding";
    out.report('warn', `${nodeIds[0]}:${data?.line ?? 1}: ${ruleId} is not fixed: ${why}`);
  }
  if (isDiff) {
    for (const change of plan.changes) out.verbatim(patchOf(change));
    out.status(plan.changes.length > 0 ? `${plural(plan.changes.length, 'file')} would change.` : 'Nothing to fix.');
    return { outcome: first, isAllWritten: true };
  }
  const written = plan.changes.filter(({ path, before, after }) => {
    try {
      replaceFile(project.layout.root, path, before, after);
      out.status(`Fixed ${path}`);
      return true;
    } catch (error) {
      out.report('error', `${path}: not fixed: ${causeOf(error)}`);
      return false;
    }
  });
  if (plan.changes.length === 0) out.status('Nothing to fix.');
  const isAllWritten = written.length === plan.changes.length;
  return { outcome: isAllWritten ? plan.outcome : await linter.lint({ renames }), isAllWritten };
}

function patchOf({ path, before, after }: Plan['changes'][number]): string {
  const [from, to] = [decodeAsWritten(before), decodeAsWritten(after)];
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(`a/${path}`, `b/${path}`, from, to, undefined, undefined, options);
}
