import type { Summary as StoredSummary } from '../../store/summaries.ts';
import { Section } from '../parts/blocks.tsx';

/** Parts of a report that are about the run and not about the node. */
const NOT_SHOWN = ['whatItDoes', 'whatItCovers', 'confidence', 'safety'];

export function Fields({ fields }: { fields: object }) {
  return (
    <dl class="fields">
      {Object.entries(fields).map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <Value value={value} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Value({ value }: { value: unknown }) {
  if (typeof value !== 'object' || value === null) return <>{String(value)}</>;
  if (!Array.isArray(value)) return <Fields fields={value} />;
  return (
    <ul>
      {value.map((element, index) => (
        <li key={index}>
          <Value value={element} />
        </li>
      ))}
    </ul>
  );
}

export function Summary({ summary: { report, actionId, generatedAt, stale } }: { summary: StoredSummary }) {
  const rest = Object.entries(report).filter(
    ([name, value]) => !NOT_SHOWN.includes(name) && !(Array.isArray(value) && value.length === 0),
  );
  return (
    <Section title="Summary">
      <p>{String(report.whatItDoes ?? report.whatItCovers ?? '')}</p>
      <Fields fields={Object.fromEntries(rest)} />
      <small>
        {stale && <span class="pill warn">The body has changed since</span>} By {actionId},{' '}
        {new Date(generatedAt).toLocaleString()}
      </small>
    </Section>
  );
}
