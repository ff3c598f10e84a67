import type { Flag, Verb } from './surface.ts';

interface Surface {
  globalFlags: Flag[];
  verbs: Verb[];
}

/** What can follow each run of verbs, such as `plugins install`. */
function choices({ globalFlags, verbs }: Surface): { path: string; verbs: string[]; flags: string[] }[] {
  const visit = (path: string[], below: Verb[], flags: Flag[]): ReturnType<typeof choices> => [
    {
      path: path.join(' '),
      verbs: below.map(({ name }) => name),
      flags: [...flags, ...globalFlags].map(({ name }) => name),
    },
    ...below.flatMap((verb) => visit([...path, verb.name], verb.subcommands, verb.flags)),
  ];
  return visit([], verbs, []);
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

function fish(surface: Surface): string {
  const lines = choices(surface).flatMap(({ path, verbs, flags }) => {
    const inside = path
      ? path.split(' ').map((verb) => `__fish_seen_subcommand_from ${verb}`)
      : ['__fish_use_subcommand'];
    const before = path ? [...inside, `not __fish_seen_subcommand_from ${verbs.join(' ')}`] : inside;
    return [
      ...(verbs.length > 0 ? [`complete -c sm -f -n '${before.join('; and ')}' -a '${verbs.join(' ')}'`] : []),
      `complete -c sm -n '${inside.join('; and ')}' ${flags.map((flag) => `-l ${flag.slice(2)}`).join(' ')}`,
    ];
  });
  return [...lines, 'complete -c skill-map -w sm'].join('\n');
}

export const COMPLETIONS = {
  bash,
  zsh: (surface: Surface) => `autoload -U +X compinit bashcompinit && compinit && bashcompinit\n${bash(surface)}`,
  fish,
};
