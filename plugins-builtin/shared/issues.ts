import type { ReportedIssue } from 'skill-map-host/sdk';

export const NO_FRONTMATTER = 'this skill has no frontmatter';

/** For the rules whose default is a warning. */
export function isWarning({ severity = 'warn' }: ReportedIssue): boolean {
  return severity === 'warn';
}

/** A value of the frontmatter was read, though strict YAML refuses how it is written. */
export function lacksQuotes({ message }: ReportedIssue): boolean {
  return message.includes(' is not valid YAML as written. ');
}
