import { type CodeAction, CodeActionKind, type CodeActionParams, type WorkspaceEdit } from 'vscode-languageserver';
import type { Edit } from '../../spec/index.ts';
import { apart } from '../project/fix/apart.ts';
import { editPolicy } from '../runtime/edits.ts';
import { fitting, toDiagnostic } from './diagnostics.ts';
import { plainLine } from './plain-text.ts';
import type { View } from './snapshot.ts';

export const FIX_ALL = `${CodeActionKind.SourceFixAll}.sm`;
const LONGEST_TITLE = 120;

/** The user chooses a quick fix, so it may be a third party's. Editors run `source.fixAll` unseen, so that has none. */
export function codeActions(view: View, { range, context }: CodeActionParams, takesVersions: boolean): CodeAction[] {
  const { plugins, result, issues } = view.snapshot;
  const theirs = plugins.flatMap(({ id, source }) => (source === 'built-in' ? [] : id));
  const editsOf = editPolicy(plugins, theirs, result.nodes);
  const fixes = issues.flatMap((issue) => {
    const edits = issue.nodeIds[0] === view.path && fitting(editsOf(issue), view.source.text);
    return edits ? { issue, edits, author: theirs.find((id) => id === issue.data?.plugin) } : [];
  });
  const editOf = (edits: Edit[]) => workspaceEdit(view, edits, takesVersions);

  const actions = fixes.flatMap(({ issue, edits, author }): CodeAction | [] => {
    const diagnostic = toDiagnostic(issue, view);
    if (diagnostic.range.end.line < range.start.line || diagnostic.range.start.line > range.end.line) return [];
    const title = plainLine(`${author ? `Plugin ${author}: fix` : 'Fix'} ${issue.ruleId}: ${issue.message}`);
    return {
      title: title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE).toWellFormed()}…` : title,
      kind: CodeActionKind.QuickFix,
      diagnostics: [diagnostic],
      isPreferred: !author,
      edit: editOf(edits),
    };
  });
  const builtIn = apart(fixes.filter(({ author }) => !author)).flatMap(({ edits }) => edits);
  if (builtIn.length > 0)
    actions.push({ title: "Apply sm's own fixes to this file", kind: FIX_ALL, edit: editOf(builtIn) });
  return actions.filter(({ kind }) => context.only?.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)) ?? true);
}

function workspaceEdit({ uri, version, source }: View, own: Edit[], takesVersions: boolean): WorkspaceEdit {
  const edits = own.map((edit) => source.editOf(edit));
  return takesVersions
    ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
    : { changes: { [uri]: edits } };
}
