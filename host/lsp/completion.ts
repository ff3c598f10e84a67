import { type CompletionItem, CompletionItemKind, type Position } from 'vscode-languageserver';
import { fragmentsOf } from '../../sdk/internal/parse/anchors.ts';
import { attempt } from '../../sdk/internal/values.ts';
import { isNodeRecord } from '../scan/record.ts';
import { NameIndex } from '../scan/resolve/names.ts';
import { fileNameOf, joinPath, parentOf } from '../text/paths.ts';
import { plainLine } from './plain-text.ts';
import type { Snapshot } from './snapshot.ts';
import type { Source } from './source.ts';

export const TRIGGER_CHARACTERS = ['/', '@', '$', '(', '#'];

const LONGEST_PREFIX = 500;
/** That of an inline link, or of a definition. */
const DESTINATION = /(?:\]\(|^ {0,3}\[[^\]]+\]:\s*)(?:<([^<>]*)|([^\s()<>]*))$/;
const WORD = /[^\s("'`*[|“‘]*$/;
const NAME = /^[/@$][^/]*$/;

/** `text` replaces the `typed` characters before the cursor. */
interface Offer {
  text: string;
  typed: number;
  kind: CompletionItemKind;
  detail?: string;
}

export function completions(snapshot: Snapshot, path: string, source: Source, position: Position): CompletionItem[] {
  const end = source.offsetAt(position);
  const before = source.text.slice(Math.max(source.lineAround(end).start, end - LONGEST_PREFIX), end);
  return offersAfter(before, snapshot, path)
    .filter(({ text }) => plainLine(text) === text)
    .map(({ text, typed, kind, detail }) => ({
      label: text,
      kind,
      ...(detail && { detail: plainLine(detail) }),
      textEdit: source.editOf({ start: end - typed, end, text }),
    }));
}

function offersAfter(before: string, snapshot: Snapshot, path: string): Offer[] {
  const destination = DESTINATION.exec(before);
  if (destination) {
    const [, bracketed, bare = ''] = destination;
    const written = bracketed ?? bare;
    if (written.includes('#')) return fragments(snapshot, path, written);
    const offers = entries(snapshot, path, written, decoded);
    return bracketed === undefined ? offers.map((offer) => ({ ...offer, text: encoded(offer.text) })) : offers;
  }
  const word = WORD.exec(before)?.[0] ?? '';
  // `@` starts an import as well as a name.
  const asPath = word.replace(/^@/, '');
  const isPath = word.startsWith('@') || /^[^/]+\//.test(word) || (before.endsWith(`\`${word}`) && !NAME.test(word));
  return [...(NAME.test(word) ? names(snapshot, path, word) : []), ...(isPath ? entries(snapshot, path, asPath) : [])];
}

function names({ records }: Snapshot, path: string, typed: string): Offer[] {
  const index = new NameIndex([...records.values()].filter(isNodeRecord));
  const node = records.get(path)?.facts?.node;
  const alike = new Set(index.all.flatMap(({ name }) => (name[0] === typed[0] ? name : [])));
  return [...alike].map((text) => {
    const detail = node && index.find(text, node);
    return { text, typed: typed.length, kind: CompletionItemKind.Reference, ...(detail && { detail }) };
  });
}

/** What the walk saw in the folder that has been typed so far, without what is ignored. */
function entries({ listing }: Snapshot, path: string, written: string, decode = (text: string) => text): Offer[] {
  const typed = fileNameOf(written).length;
  const folder = placeOf(decode(written.slice(0, written.length - typed)), path);
  const isChild = (other: string) => other !== '' && other !== path && parentOf(other) === folder;
  const offer = (kind: CompletionItemKind, ending: string) => (child: string) => ({
    text: fileNameOf(child) + ending,
    typed,
    kind,
  });
  return [
    ...[...listing.folders].filter(isChild).map(offer(CompletionItemKind.Folder, '/')),
    ...listing.filesUnder(folder, isChild).map(offer(CompletionItemKind.File, '')),
  ];
}

function fragments({ records }: Snapshot, path: string, written: string): Offer[] {
  const hash = written.indexOf('#');
  const anchors = records.get(hash === 0 ? path : placeOf(decoded(written.slice(0, hash)), path))?.facts?.anchors;
  const typed = written.length - hash - 1;
  return [...(anchors ? fragmentsOf(anchors) : [])].map((text) => ({
    text,
    typed,
    kind: CompletionItemKind.Reference,
  }));
}

function placeOf(written: string, from: string): string {
  return written.startsWith('/') ? joinPath(written.slice(1)) : joinPath(parentOf(from), written);
}

function decoded(text: string): string {
  return attempt(() => decodeURIComponent(text)) ?? text;
}

function encoded(name: string): string {
  return name.replace(/[ ()<>#?%"'\\]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
}
