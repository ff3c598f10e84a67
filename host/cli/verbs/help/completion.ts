import type { Flag, Verb } from './surface.ts';

interface Surface {
  globalFlags: Flag[];
  verbs: Verb[];
}

/** What can follow each run of verbs, such as `plugins install`. */
function choices({
  globalFlags,
  verbs,
}: Surface): { path: string; verbs: string[]; flags: string[]; takesPaths: boolean }[] {
  const visit = (path: string[], below: Verb[], flags: Flag[], takesPaths: boolean): ReturnType<typeof choices> => [
    {
      path: path.join(' '),
      takesPaths,
      verbs: below.map(({ name }) => name),
      flags: [...flags, ...globalFlags].map(({ name }) => name),
    },
    ...below.flatMap((verb) => visit([...path, verb.name], verb.subcommands, verb.flags, /[<[]/.test(verb.usage))),
  ];
  return visit([], verbs, [], false);
}

function bash(surface: Surface): string {
  const cases = choices(surface).map(
    ({ path, verbs, flags }) => `    '${path}') verbs='${verbs.join(' ')}' flags='${flags.join(' ')}' ;;`,
  );
  return `_sm_choices() {
  case "$1" in
${cases.join('\n')}
    *) return 1 ;;
  esac
}
_sm() {
  local verbs flags word index typed='' current="\${COMP_WORDS[COMP_CWORD]}"
  _sm_choices ''
  for ((index = 1; index < COMP_CWORD; index++)); do
    word="\${typed:+$typed }\${COMP_WORDS[index]}"
    _sm_choices "$word" && typed="$word"
  done
  [[ "$current" == -* ]] && verbs="$flags"
  COMPREPLY=($(compgen -W "$verbs" -- "$current"))
}
complete -o default -F _sm sm skill-map`;
}

/** fish's own `__fish_seen_subcommand_from` ignores order, and would take `sm plugins list` for `sm list` too. */
function fish(surface: Surface): string {
  const all = choices(surface);
  const lines = all.flatMap(({ path, verbs, flags, takesPaths }) => {
    const start = `complete -c sm -n '__sm_is_at "${path}"'`;
    return [
      ...(verbs.length > 0 ? [`${start}${takesPaths ? '' : ' -f'} -a '${verbs.join(' ')}'`] : []),
      `${start} ${flags.map((flag) => `-l ${flag.slice(2)}`).join(' ')}`,
    ];
  });
  return `function __sm_is_at
  set -l paths ${all.map(({ path }) => `'${path}'`).join(' ')}
  set -l typed
  for word in (commandline -opc)[2..-1]
    contains -- (string join ' ' -- $typed $word) $paths; and set -a typed $word
  end
  test "$typed" = "$argv[1]"
end
${lines.join('\n')}
complete -c skill-map -w sm`;
}

export const COMPLETIONS = {
  bash,
  zsh: (surface: Surface) => `autoload -U +X compinit bashcompinit && compinit && bashcompinit\n${bash(surface)}`,
  fish,
};
