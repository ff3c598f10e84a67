import { existsSync } from 'node:fs';
import { EXIT, fileExists, notFound } from '../../../errors.ts';
import { readJsonFile, writeFileAtomically } from '../../../files/json-file.ts';
import { isMarkdown } from '../../../scan/classify.ts';
import { plural, printIssues, summarizeIssues } from '../../print/issues.ts';
import { styled } from '../../print/terminal.ts';
import { wholeNumber } from '../../shared/arguments.ts';
import type { Register, Session } from '../../shared/session.ts';
import { runAction } from './actions.ts';
import { readSubject, withFrontmatter } from './read-subject.ts';

interface ConvertFlags {
  from: string;
  to: string;
  output?: string;
  force?: boolean;
  id?: string;
  model?: string;
}

interface PolicyFlags {
  action: string;
  context?: string;
}

interface ResolveFlags {
  dryRun?: boolean;
  refresh?: boolean;
  timeout: number;
}

export const register: Register = (program, session) => {
  const agents = program.command('agents').description('check, convert and fetch JSON Agents manifests');

  agents
    .command('validate <file...>')
    .description('check manifests, standard capabilities and message envelopes; exits 1 on an error')
    .option('--as <type>', 'manifest, capability or envelope; by default, what the file looks like')
    .action(session.action((files: string[], { as }: { as?: string }) => validate(session, files, as)));

  agents
    .command('convert <file>')
    .description('convert between a manifest and another format, and list what is dropped')
    .option('--from <format>', 'agents, claude, mcp, openai, langchain or autogen', 'agents')
    .option('--to <format>', 'any of those, or agents-yaml', 'agents')
    .option('-o, --output <file>', 'write here instead of to stdout')
    .option('--force', 'replace that file if it exists')
    .option('--id <uri>', 'the id of a new manifest')
    .option('--model <name>', 'the model, for a target that names one')
    .action(session.action((file: string, flags: ConvertFlags) => convert(session, file, flags)));

  agents
    .command('policy <file>')
    .description("ask a manifest's policies about an action; exits 1 if they deny it")
    .requiredOption('--action <action>', 'such as tool.call or message.send')
    .option('--context <json-file>', 'the variables, such as tool and message')
    .action(session.action((file: string, flags: PolicyFlags) => policy(session, file, flags)));

  agents
    .command('resolve <uri>')
    .description('fetch the manifest of an ajson:// URI, or the part that its fragment names')
    .option('--dry-run', 'print the address and fetch nothing')
    .option('--refresh', 'ignore the cached copy')
    .option('--timeout <seconds>', 'for each of three attempts', wholeNumber(1, 600), 10)
    .action(session.action((uri: string, flags: ResolveFlags) => resolve(session, uri, flags)));
};

/** These verbs need no third party's plugin, so none is loaded. */
const open = (session: Session) => session.open({ plugins: false });

async function validate(session: Session, paths: string[], type: string | undefined): Promise<number> {
  const project = open(session);
  const files = await Promise.all(
    paths.map(readSubject).map(async (subject) => ({
      file: subject.path,
      ...(await runAction(project, 'validate', subject, { type })),
    })),
  );
  const ok = files.every(({ valid }) => valid);
  session.print({ ok, files }, () => {
    const issues = files.flatMap((file) => file.issues);
    printIssues(session.out, issues);
    if (issues.length > 0) session.out.line();
    session.out.line(styled(ok ? 'green' : 'bold', `${plural(files.length, 'file')}, ${summarizeIssues(issues)}`));
  });
  return ok ? EXIT.ok : EXIT.issues;
}

async function convert(
  session: Session,
  path: string,
  { output: target, force, ...args }: ConvertFlags,
): Promise<void> {
  const { out } = session;
  if (target && !force && existsSync(target)) throw fileExists(target);
  if (args.to === 'agents' && /\.ya?ml$/i.test(target ?? '')) args.to = 'agents-yaml';
  const file = readSubject(path);
  const subject = isMarkdown(path) ? await withFrontmatter(file, out.report) : file;
  const report = await runAction(open(session), 'convert', subject, args);
  if (target) writeFileAtomically(target, report.output);
  session.print(report, () => {
    if (!target) out.text(report.output);
    for (const place of report.dropped) out.status(styled('yellow', 'dropped: '), place);
    for (const note of report.notes) out.status(styled('cyan', 'note: '), note);
  });
}

async function policy(session: Session, path: string, flags: PolicyFlags): Promise<number> {
  const { out } = session;
  const context = flags.context === undefined ? { value: {} } : readJsonFile(flags.context);
  if (!context) throw notFound(`There is no context file ${flags.context}.`);
  const args = { action: flags.action, context: context.value };
  const { decision, matched, reason } = await runAction(open(session), 'policy', readSubject(path), args);
  if (session.json) out.json({ decision, matched });
  else out.line(styled(reason ? 'red' : 'green', decision), `, matched: ${matched.join(', ') || 'no policy'}`);
  if (reason) out.status(reason);
  return decision === 'allow' ? EXIT.ok : EXIT.issues;
}

async function resolve(
  session: Session,
  uri: string,
  { dryRun, refresh = false, timeout }: ResolveFlags,
): Promise<void> {
  const { out } = session;
  const { locate, resolveUri } = await import('./resolve.ts');
  if (dryRun) {
    const url = await locate(open(session), uri);
    return session.print({ uri, url }, () => out.line(url));
  }
  const resolved = await resolveUri(open(session), uri, { refresh, timeoutMs: timeout * 1000 });
  session.print(resolved, () => {
    out.json(resolved.value, { oneLine: false });
    for (const note of resolved.notes) out.status(styled('cyan', 'note: '), note);
  });
}
