// A file has a frontmatter somewhere, and no platform sees it. "It has no `name`" would hide why.
import type { ClaimProblem, ProviderContext, Severity } from 'skill-map-host/sdk';
import { lineAt } from './problems.ts';

type Cause = Pick<ClaimProblem, 'message' | 'fix' | 'line'>;

/** After a comment, a heading or other text, a fence with the keys that frontmatter has. */
const LATE_FENCE = /^---[ \t]*\n(?=(?:[\w-]+:.*\n){0,8}(?:name|description):)/m;
/** A model hands over a file in a code block, and it is saved so. */
const IN_CODE_BLOCK = /^`{3,}[\w-]*[ \t]*\n---[ \t]*\n[\w-]+:/;
/** Git on Windows and some archives write a symbolic link as its target's path, with no line end. */
const LINK_AS_TEXT = /^\.\.\/\S+\.md$/;

export function unreadFrontmatter({ head }: ProviderContext, severity: Severity): ClaimProblem[] {
  const cause = lostLink(head) ?? wrapped(head) ?? late(head);
  return cause ? [{ type: 'malformed', severity, ...cause }] : [];
}

function lostLink(head: string): Cause | undefined {
  if (!LINK_AS_TEXT.test(head)) return undefined;
  return {
    message: 'this file holds only a path, as a symbolic link does that was saved as text',
    fix: 'Make it a link again, or copy its target here.',
  };
}

function wrapped(head: string): Cause | undefined {
  if (!IN_CODE_BLOCK.test(head)) return undefined;
  return {
    message: 'the frontmatter is inside a code block, so it is not read',
    fix: 'Remove the first line, and the backticks that close it.',
  };
}

function late(head: string): Cause | undefined {
  const fence = /^\s*---/.test(head) ? null : LATE_FENCE.exec(head);
  // In a code block further down it is an example.
  if (!fence || /^(```|~~~)/m.test(head.slice(0, fence.index))) return undefined;
  return {
    line: lineAt(head, fence.index),
    message: 'the frontmatter does not start the file, so it is not read',
    fix: 'Move what stands before it below it.',
  };
}
