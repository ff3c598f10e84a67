import { Argument, type Command, Option } from 'commander';
import { notFound } from '../../../errors.ts';
import type { Register } from '../../shared/session.ts';
import { COMPLETIONS } from './completion.ts';
import { describeSurface, describeVerb, surfaceAsMarkdown, verbAsMarkdown } from './surface.ts';

export const register: Register = (program, session) => {
  const { out } = session;
  const help = (names: string[], { format }: { format: string }) => {
    const command = names.reduce<Command | undefined>(
      (parent, name) => parent?.commands.find((child) => child.name() === name),
      program,
    );
    if (!command) throw notFound(`There is no verb \`${names.join(' ')}\`.`, '`sm help` lists them.');
    const isAll = command === program;
    if (format === 'json' || session.json) out.json(isAll ? describeSurface(program) : describeVerb(command));
    else if (format === 'md') out.text(isAll ? surfaceAsMarkdown(program) : verbAsMarkdown(describeVerb(command)));
    else out.text(command.helpInformation());
  };

  program
    .command('completion')
    .description(
      'print a completion script; in bash or zsh, load it with `source <(sm completion <shell>)`, and in fish with `sm completion fish | source`',
    )
    .addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(COMPLETIONS)))
    .action(
      session.action((shell: keyof typeof COMPLETIONS) => out.text(COMPLETIONS[shell](describeSurface(program))), {
        timed: false,
      }),
    );

  program
    .command('help [verb...]')
    .description('describe sm or one verb')
    .addOption(
      new Option('--format <format>', 'for people, or for tools').choices(['human', 'md', 'json']).default('human'),
    )
    .action(session.action(help, { timed: false }));
};
