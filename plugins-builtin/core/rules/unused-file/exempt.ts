// Files that are of use although nothing names them. Paths are from the skill's folder.
const BY_CONVENTION = [
  /(^|\/)(\.|__pycache__\/)/,
  /(^|\/)(readme|licen[cs]e|copying|notice|third[_-]party[_-]notices|changelog|contributing|authors)([._-][^/]*)?$/i,
  /(^|\/)(tests?|__tests__|evals?|evaluations?|fixtures)\//i,
  /(^|\/)(test_[^/]*\.py|conftest\.py|evals?\.(json|ya?ml)|[^/]*[._](test|spec)\.(?!md$)\w+)$/i,
  /^agents\/openai\.ya?ml$/,
  /(^|\/)(SKILL|AGENTS|CLAUDE|GEMINI)\.md$/,
  /(^|\/)(package(-lock)?\.json|tsconfig\.json|pnpm-lock\.yaml|[^/]*\.lockb?|requirements[^/]*\.txt|pyproject\.toml)$/,
  /(^|\/)(setup\.(py|cfg)|Pipfile|Cargo\.toml|go\.(mod|sum)|Gemfile|composer\.json|pom\.xml|deno\.jsonc?|Makefile)$/,
  /^(_?meta(data)?|skill|plugin|manifest)\.json$/,
];
const SCRIPT = /\.(py|[cm]?[jt]s|sh|bash|zsh|ps1|psm1|bat|cmd|rb|pl|php|lua|r|go|swift)$|^(scripts|bin)\/[^.]+$/i;
const DATA = /\.(jsonl?|ya?ml|toml|ini|cfg|[ct]sv|xml|xsd|sql|db|sqlite|txt|html|css|j2|jinja2?|tmpl|tpl|template)$/i;

export const isConventional = (path: string) => BY_CONVENTION.some((pattern) => pattern.test(path));

export const isMarkdown = (path: string) => /\.(md|mdx|markdown)$/i.test(path);

/** What a script imports or reads cannot be seen. It may be any code or data of the skill, or anything in its own folder. */
export function withinReachOfScripts(named: string[]): (path: string) => boolean {
  const scripts = named.filter((path) => SCRIPT.test(path));
  const folders = [...new Set(scripts.map((path) => path.slice(0, path.lastIndexOf('/') + 1)))];
  return (path) =>
    scripts.length > 0 &&
    !isMarkdown(path) &&
    (SCRIPT.test(path) || DATA.test(path) || folders.some((folder) => path.startsWith(folder)));
}
