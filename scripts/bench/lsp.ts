import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { createProtocolConnection, PublishDiagnosticsNotification } from 'vscode-languageserver/node';
import { unpackCorpus } from './corpus.ts';
import { median, report, SM, start } from './measure.ts';

const EDITS = 21;

export async function editing(): Promise<void> {
  const corpus = unpackCorpus('edited');
  // Files this fresh are read again by every scan, which is not the usual case.
  await sleep(2_000);
  const child = start([SM, 'lsp'], corpus);
  const server = createProtocolConnection(child.stdout, child.stdin);
  const uri = pathToFileURL(join(corpus, 'README.md')).href;
  const saved = readFileSync(join(corpus, 'README.md'), 'utf8');
  const textAt = (version: number) => `${saved}\n[x](missing-${version}.md)\n`;
  const reported = (version: number) =>
    new Promise<void>((resolve, reject) => {
      server.onClose(() => reject(new Error('sm lsp ended')));
      server.onNotification('window/showMessage', ({ message }) => reject(new Error(message)));
      server.onNotification(PublishDiagnosticsNotification.type, ({ diagnostics }) => {
        if (JSON.stringify(diagnostics).includes(`missing-${version}.md does not exist`)) resolve();
      });
    });
  server.listen();
  await server.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
  await server.sendNotification('initialized', {});
  const textDocument = { uri, languageId: 'markdown', version: 0, text: textAt(0) };
  await Promise.all([reported(0), server.sendNotification('textDocument/didOpen', { textDocument })]);

  const delays: number[] = [];
  for (let version = 1; version <= EDITS; version++) {
    await sleep(300);
    const change = { textDocument: { uri, version }, contentChanges: [{ text: textAt(version) }] };
    const editedAt = performance.now();
    await Promise.all([reported(version), server.sendNotification('textDocument/didChange', change)]);
    delays.push(performance.now() - editedAt);
  }
  child.stdin.end();
  report(
    'lsp: from an edit to its diagnostic',
    `${median(delays).toFixed(0)} ms (slowest ${Math.max(...delays).toFixed(0)} ms)`,
    'within 150 ms',
    median(delays) <= 150,
  );
}
