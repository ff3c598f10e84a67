/** Right under one of these, a folder is named for what it does, whatever else its name suggests. */
const NO_PART = `(^|/)(?<!(skills|commands|agents|plugins|packages)/)`;
const FIXTURE = new RegExp(
  [
    String.raw`(^|/)((__|test-)?fixtures(__)?|[tT]est[dD]ata|__snapshots__|\.evals|with(out)?_skill|\.claude/worktrees)/`,
    String.raw`${NO_PART}(fixtures?[-_][\w.-]+|test[-_](data|outputs?))/(?!README|SKILL\.md$)`,
    `${NO_PART}(tests?|__tests__|evals?)/[^/]+/(?!README)`,
    String.raw`${NO_PART}([\w-]+-tests|e2e)/(?!docs?/)[^/]+/(?!README|CLAUDE|AGENTS)`,
  ].join('|'),
);
const BUILT = /(^|\/)(node_modules|dist|build|out|target|tmp|\.?venv|\.env)(\/|$)/;
/** Not a skill of that name, nor a group of commands. */
const ARCHIVE =
  /(^|\/)(?<!(skills|commands|agents)\/)[._]?(archived?|deprecated|(legacy|old)[-_]code|backups?|temp|\.[\w-]*-cache|releases\/v?\d[^/]*)\/(?!SKILL\.md$)/i;
const SKILL_OUT_OF_USE =
  /(^|\/)skills\/[._]?(archived?|deprecated|disabled|drafts?|in-progress|wip)[-_\d]*\/[^/]+\/SKILL\.md$/i;
const NOT_WRITTEN_HERE =
  /(^|\/)(?<!(skills|commands|agents)\/)_*(vendor(ed)?|third[-_]?party|([\w-]+-)?upstream|generated|dist)_*\/(?!SKILL\.md$)/i;
const OLD_VERSION = /[._-](OLD|BACKUP)\.md$|\.(old|bak)\.md$|(^|\/)docs\/.*[_-]archive\.md$/;
const ON_SKILLS =
  /(^|\/|-)((skill|plugin)s?-\w+([eo]r|ment|ions)|(writ|creat)(e|ing)-skill|(write|create|\w+ing)-skills|\w+ing-plugins)$/;
const COPY =
  /^docs\/(?!\.).*\/(SKILL|(agents|commands)\/[^/]+)\.md$|(^|\/)(i18n|translations)\/([a-z]{2}(-\w+)?\/.+|[^/]+-[a-z]{2,3})\/SKILL\.md$/;
const TEMPLATE = /(^|\/)(assets|templates)\/(?!SKILL\.md$).*\.md$|^(skill-)?template\/SKILL\.md$|[-_]TEMPLATE\.md$/;
const SAMPLE_SKILL =
  /(^|\/)(?<!(skills|commands|agents|plugins)\/)(examples?|demos?|samples?)\/(?!.*\.\w+\/skills\/).+\/SKILL\.md$/;
const SCAFFOLD =
  /(^|\/)skills\/[^/]+\/(assets|templates|examples)\/|(^|\/)((skill-)?template|(?<!skills\/)templates\/([^/]*skill|.*-template))\/SKILL\.md$/;
/** A run has written it, or it was saved for comparing. It is in no `skills/`, from which it would be installed. */
const SAVED_SKILL = /^(?!(.*\/)?skills\/)(?=.*\/SKILL\.md$).*(20\d{6}[-_T]\d{4}|(?<![^/])(snapshots|skill-snapshot)\/)/;

/** It is there for a test, an eval or for one task's work, and often wrong on purpose. */
export function isFixture(path: string): boolean {
  return FIXTURE.test(path);
}

export function isArchived(path: string): boolean {
  return ARCHIVE.test(path) || SKILL_OUT_OF_USE.test(path) || SAVED_SKILL.test(path) || OLD_VERSION.test(path);
}

/** It is someone else's, a build writes it, or it is a translation of what is loaded from elsewhere. */
export function isMendedElsewhere(path: string): boolean {
  return NOT_WRITTEN_HERE.test(path) || COPY.test(path);
}

/** A skill on writing skills is full of paths and names that are examples. */
export function teachesSkills(folder: string): boolean {
  return ON_SKILLS.test(folder);
}

/** It is there to be copied and filled in: what a skill ships for that, or a skill that is itself a template. */
export function isScaffold(path: string): boolean {
  return SCAFFOLD.test(path);
}

/** No platform loads it from here: a fixture, an archive, a template, a sample, or a translation among the docs. */
export function isSpecimen(path: string): boolean {
  return isFixture(path) || isArchived(path) || [COPY, TEMPLATE, SAMPLE_SKILL].some((place) => place.test(path));
}

/** A build or an install makes it, so a repository does not hold it. */
export function isBuilt(path: string): boolean {
  return BUILT.test(path);
}
