// What one plugin may do, and what it did.
import type { ComponentChildren } from 'preact';
import type { PluginItem } from '../../server/plugin-items.ts';
import { Section } from '../parts/blocks.tsx';
import { Message, number, SeverityMark } from '../parts/marks.tsx';
import { toneOf } from './health.ts';

type Props = { plugin: PluginItem };

const GRANTS = { granted: 'granted', missing: 'not granted', outdated: 'changed since granted', 'not-needed': '' };
const OUTCOME_TONES = { allowed: 'good', refused: 'error', audited: 'info' };

export function PluginPage({ plugin }: Props) {
  const { id, version, status, description, path, reason, diagnostics } = plugin;
  return (
    <article class="page plugin" aria-label={`Plugin ${id}`}>
      <header>
        <h2>
          {id} <small>{version}</small> <span class={`pill ${toneOf(plugin)}`}>{status}</span>
        </h2>
        {description && <p>{description}</p>}
        {path && <small class="path">{path}</small>}
        {reason && diagnostics.length === 0 && (
          <p>
            <Message text={reason} />
          </p>
        )}
      </header>
      <Diagnostics plugin={plugin} />
      <Permissions plugin={plugin} />
      <Calls plugin={plugin} />
      <Extensions plugin={plugin} />
      <Failures plugin={plugin} />
    </article>
  );
}

function Diagnostics({ plugin: { diagnostics } }: Props) {
  return (
    <Section title="Diagnostics" count={diagnostics.length}>
      {diagnostics.map(({ severity, code, message, fix, file, line }, index) => (
        <div key={index} class={`finding ${severity}`}>
          <SeverityMark severity={severity} />
          <div class="grow">
            <p>
              <Message text={message} />
            </p>
            <small>
              <Message text={fix} />
            </small>
          </div>
          <small class="path">{file ? `${file}${line ? `:${line}` : ''} · ${code}` : code}</small>
        </div>
      ))}
    </Section>
  );
}

function Permissions({ plugin: { id, kinds, status, permissions } }: Props) {
  const { asked, grant, reason } = permissions;
  if (asked.length === 0) {
    const isKnown = kinds.length > 0 || status === 'disabled';
    return (
      <Section title="Permissions">
        <p>{isKnown ? 'It asks for none: it sees only what it is handed.' : 'It has none, and does not run.'}</p>
      </Section>
    );
  }
  const isGranted = grant === 'granted';
  return (
    <Section title="Permissions">
      <Table columns={['Asks for', 'Consent']}>
        {asked.map((permission) => (
          <tr key={permission}>
            <td class="path">{permission}</td>
            <td>
              <span class={`pill ${isGranted ? 'good' : 'warn'}`}>{GRANTS[grant] || 'not granted'}</span>
            </td>
          </tr>
        ))}
      </Table>
      {reason && <p>Its author says: “{reason}”</p>}
      <small>
        <Message
          text={`To ${isGranted ? 'take this back' : 'consent'}, run \`sm plugins ${isGranted ? 'revoke' : 'grant'} ${id}\` in a terminal.`}
        />
      </small>
    </Section>
  );
}

function Calls({ plugin: { calls } }: Props) {
  const refusedFirst = calls.toSorted((a, b) => Number(b.outcome === 'refused') - Number(a.outcome === 'refused'));
  return (
    <Section title="Calls" count={calls.length}>
      <Table columns={['Capability', 'Subject', 'Outcome', 'Last']} figures={['Times']}>
        {refusedFirst.map(({ capability, subject, outcome, reason, count, lastAt }) => (
          <tr key={`${capability} ${subject} ${outcome}`}>
            <td>{capability}</td>
            <td>
              <span class="path">{subject}</span>
              <small>
                <Message text={reason ?? ''} />
              </small>
            </td>
            <td>
              <span class={`pill ${OUTCOME_TONES[outcome]}`}>{outcome}</span>
            </td>
            <td class="unbroken">{new Date(lastAt).toLocaleString()}</td>
            <td class="figure">{number(count)}</td>
          </tr>
        ))}
      </Table>
    </Section>
  );
}

function Extensions({ plugin: { extensions, timings } }: Props) {
  return (
    <Section title="Extensions" count={extensions.length}>
      <Table columns={['Extension', 'Kind']} figures={['Calls', 'Time', 'Peak memory']}>
        {extensions.map(({ id, kind, description, enabled }) => {
          const timing = timings.find(({ extension }) => extension === id);
          return (
            <tr key={id}>
              <td>
                <span class="path">{id}</span> {!enabled && <span class="pill">disabled</span>}
                <small>
                  <Message text={description ?? ''} />
                </small>
              </td>
              <td class="unbroken">{kind}</td>
              <td class="figure">{timing ? number(timing.calls) : '–'}</td>
              <td class="figure">{timing ? `${timing.ms.toFixed(1)} ms` : '–'}</td>
              <td class="figure">
                {timing?.peakMemoryBytes ? `${(timing.peakMemoryBytes / 2 ** 20).toFixed(1)} MB` : '–'}
              </td>
            </tr>
          );
        })}
      </Table>
      <small>
        From the last scan, in which providers and extractors are called only for files that changed. A plugin's
        extensions share its memory.
      </small>
    </Section>
  );
}

function Failures({ plugin: { failures } }: Props) {
  return (
    <Section title="Failures" count={failures.length}>
      {failures.map(({ extension, reason, node, message, stack, at }, index) => (
        <details key={index} class="failure" open={index === 0}>
          <summary>
            <span class="pill error">{reason}</span> <span class="path">{extension}</span>
            {node && ` on ${node}`} <small>{new Date(at).toLocaleString()}</small>
          </summary>
          <pre>
            {message}
            {stack.map(
              ({ name, file, line, column }) => `\n    at ${name ?? '<anonymous>'} (${file}:${line}:${column})`,
            )}
          </pre>
        </details>
      ))}
    </Section>
  );
}

function Table({
  columns,
  figures = [],
  children,
}: {
  columns: string[];
  figures?: string[];
  children: ComponentChildren;
}) {
  return (
    <table>
      <thead>
        <tr>
          {[...columns, ...figures].map((title) => (
            <th key={title} class={figures.includes(title) ? 'figure' : undefined}>
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
