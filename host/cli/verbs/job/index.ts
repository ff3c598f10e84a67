import { Option } from 'commander';
import { scannedDatabase } from '../../../project/query/stored.ts';
import { jsonObject, listOf, wholeNumber } from '../../shared/arguments.ts';
import { runJobs } from '../../shared/run-jobs.ts';
import type { Register, Session } from '../../shared/session.ts';
import { type ConfirmFlags, confirm } from './confirm.ts';
import { claim, type RecordFlags, record } from './external.ts';
import { cancel, JOB_STATUSES, list, preview, prune, show, status } from './manage.ts';
import { type SubmitFlags, submit } from './submit.ts';

interface RunFlags {
  all?: boolean;
  max?: number;
  filter?: string;
}

export const register: Register = (program, session) => {
  const job = program.command('job').description('queue and run actions');

  job
    .command('submit <action>')
    .description('queue an action for a node; exits 3 if the same job is already waiting')
    .option('-n, --node <path>', 'the node')
    .addOption(new Option('--all', 'every node that the action accepts').conflicts('node'))
    .option('--run', 'run it at once')
    .option('--force', 'queue it even if it is a duplicate')
    .option('--ttl <seconds>', 'how long it may run', wholeNumber(1, 31_536_000))
    .option('--priority <n>', 'higher runs first', wholeNumber(-Number.MAX_SAFE_INTEGER))
    .option('--args <json>', 'an object that becomes ctx.args', jsonObject)
    .action(session.action((name: string, flags: SubmitFlags) => submit(session, name, flags)));

  job
    .command('run')
    .description('run the next job; with --json, print the events as they happen; exits 1 if a job fails')
    .option('--all', 'empty the queue')
    .option('--max <n>', 'run at most this many', wholeNumber(1))
    .option('--filter <action>', 'only jobs of this action')
    .action(session.action((flags: RunFlags) => run(session, flags)));

  job
    .command('list')
    .description('list jobs')
    .option('--status <statuses>', JOB_STATUSES.join(', '), listOf(JOB_STATUSES))
    .option('--action <id>', 'only jobs of this action')
    .option('-n, --node <path>', 'only jobs on this node')
    .action(session.action((flags: Parameters<typeof list>[1]) => list(session, flags)));

  job
    .command('show <id>')
    .description('show a job and its report')
    .option('--report', 'print only the report, as JSON')
    .action(session.action((id: string, flags: { report?: boolean }) => show(session, id, flags)));

  job
    .command('preview <id>')
    .description("print a job's prompt")
    .action(session.action((id: string) => preview(session, id)));

  job
    .command('claim')
    .description('take the next job for an agent to do; --json adds its nonce and prompt; exits 1 if there is none')
    .option('--filter <action>', 'only jobs of this action')
    .action(session.action(({ filter }: { filter?: string }) => claim(session, filter)));

  job
    .command('confirm [id]')
    .description('review a queued job that was not submitted here, such as one in a cloned database, and let it run')
    .option('--all', 'every such job')
    .option('--yes', 'do not ask')
    .action(session.action((id: string | undefined, flags: ConfirmFlags) => confirm(session, id, flags)));

  job
    .command('status [id]')
    .description("count jobs by status, or give one job's")
    .action(session.action((id: string | undefined) => status(session, id)));

  job
    .command('cancel [id]')
    .description('cancel a job that has not ended')
    .option('--all', 'every queued and running job')
    .action(session.action((id: string | undefined, { all }: { all?: boolean }) => cancel(session, id, all)));

  job
    .command('prune')
    .description('delete ended jobs that are older than `jobs.retention`')
    .action(session.action(() => prune(session)));

  program
    .command('record')
    .description('end a claimed job with its result; exits 4 on a wrong nonce')
    .requiredOption('--id <id>', 'the job')
    .option('--nonce <nonce>', 'from `sm job claim --json`')
    .addOption(new Option('--status <status>', 'how it went').choices(['completed', 'failed']).makeOptionMandatory())
    .option('--report <file>', 'the JSON report, or - for standard input')
    .option('--error <text>', 'why it failed')
    .option('--tokens-in <n>', 'tokens sent', wholeNumber(0))
    .option('--tokens-out <n>', 'tokens received', wholeNumber(0))
    .option('--duration-ms <n>', 'how long it took', wholeNumber(0))
    .option('--model <name>', 'the model that did it')
    .action(session.action((flags: RecordFlags) => record(session, flags)));
};

async function run(session: Session, { all, max, filter }: RunFlags): Promise<number> {
  const project = session.open();
  if (!project.storage.exists()) await scannedDatabase(project);
  const options = { max: max ?? (all ? undefined : 1), filter: { actionId: filter } };
  return (await runJobs(session, project, options, { ownsStdout: true })).exitCode;
}
