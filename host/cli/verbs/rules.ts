import type { RuleDescription } from '../../../sdk/contexts.ts';
import { didYouMean } from '../../../sdk/internal/suggest.ts';
import { notFound } from '../../errors.ts';
import { ruleIdsByName } from '../../plugins/named-ids.ts';
import type { Project } from '../../project/project.ts';
import { describeRules } from '../../project/query/rules.ts';
import { enabledExtensions } from '../../runtime/plugin.ts';
import { namesOf, settingsFor } from '../../scan/rule-settings.ts';
import { SEVERITY_STYLES, styled, type Terminal, type Text } from '../print/terminal.ts';
import type { Register } from '../shared/session.ts';

/** Its severity is the one that the settings give it, if they do. */
type Listed = Omit<RuleDescription, 'severity'> & {
  severity: RuleDescription['severity'] | 'off';
  /** Null for a third party's rule that does not say. */
  fixable: boolean | null;
  /** For a third party's edits. */
  fixFlag: string;
};

export const register: Register = (program, session) => {
  program
    .command('rules [id]')
    .description('list the rules, or explain one with an example')
    .action(
      session.action(async (id: string | undefined) => {
        const project = session.open({ dryRun: true });
        const rules = await listRules(project);
        if (id === undefined) return session.print(rules, () => printList(session.out, rules));
        const named = await rulesNamed(id, rules, project);
        const [only] = named;
        if (only && named.length === 1) session.print(only, () => printRule(session.out, only));
        else session.print(named, () => printList(session.out, named));
      }),
    );
};

async function listRules(project: Project): Promise<Listed[]> {
  const plugins = await project.plugins();
  const extensions = enabledExtensions(plugins, 'rule');
  return describeRules(plugins).map((rule) => {
    const names = namesOf({ ruleId: rule.id, data: { plugin: rule.plugin } }, extensions);
    const isOurs =
      rule.plugin === 'sm' || plugins.some(({ id, source }) => id === rule.plugin && source === 'built-in');
    return {
      ...rule,
      severity: settingsFor(project.config.settings, rule.plugin, ...names).severity ?? rule.severity,
      fixable: rule.fixes !== undefined || (isOurs ? false : null),
      fixFlag: isOurs ? '--fix' : `--fix-from ${rule.plugin}`,
    };
  });
}

async function rulesNamed(name: string, rules: Listed[], project: Project): Promise<Listed[]> {
  const idsByName = ruleIdsByName(await project.plugins());
  const ids = [name, ...(idsByName.get(name) ?? [])];
  const named = rules.filter(({ id, plugin }) => ids.includes(id) || ids.includes(`${plugin}/${id}`));
  if (named.length > 0) return named;
  const fix = idsByName.has(name) ? 'It is switched off; see `sm plugins list`.' : didYouMean(name, idsByName.keys());
  throw notFound(`There is no enabled rule \`${name}\`.`, fix ?? '`sm rules` lists them.');
}

function severityOf({ severity }: Listed): Text {
  return styled(severity === 'off' ? 'dim' : SEVERITY_STYLES[severity], severity);
}

function printList(out: Terminal, rules: Listed[]): void {
  out.table(
    rules.map((rule) => [
      rule.id,
      severityOf(rule),
      rule.fixable ? 'yes' : rule.fixable === null ? '?' : 'no',
      rule.plugin,
      rule.summary,
    ]),
    { header: ['rule', 'severity', 'fixes', 'plugin', 'finds'] },
  );
}

function printRule(out: Terminal, rule: Listed): void {
  out.line(styled('bold', rule.id), '  ', severityOf(rule), styled('dim', `  from ${rule.plugin}`));
  const fixes = rule.fixes && `Mended by \`sm lint ${rule.fixFlag}\`: ${rule.fixes}`;
  for (const paragraph of [rule.summary, rule.help, fixes]) {
    if (!paragraph) continue;
    out.line();
    for (const line of paragraph.match(/\S.{0,99}(?=\s|$)|\S+/g) ?? []) out.line(line);
  }
  printExample(out, styled('red', 'Wrong, for example:'), rule.wrong);
  printExample(out, styled('green', 'Right, for example:'), rule.right);
}

function printExample(out: Terminal, title: Text, files: Record<string, string> | undefined): void {
  if (!files) return;
  out.line();
  out.line(title);
  for (const [path, text] of Object.entries(files)) {
    out.line(styled('dim', `  ${path}`));
    for (const line of text.trimEnd().split('\n')) out.line(`    ${line}`);
  }
}
