import type { ComponentChildren } from 'preact';
import type { Severity } from '../../../spec/index.ts';
import { SEVERITIES } from '../state/graph.ts';
import { go, listIn, NO_FILTERS, place } from '../state/place.ts';
import { Notice } from './blocks.tsx';
import { Link } from './link.tsx';
import { number, SEVERITY_NAMES, SeverityMark } from './marks.tsx';

export function SearchBox({ label }: { label: string }) {
  return (
    <div class="search">
      <input
        type="search"
        aria-label={label}
        placeholder={label}
        spellcheck={false}
        value={place.value.q}
        onInput={({ currentTarget }) => go({ q: currentTarget.value }, { replace: true })}
        onKeyDown={({ key }) => key === 'Enter' && document.querySelector<HTMLElement>('a.row')?.click()}
      />
      {!place.value.q && <kbd>/</kbd>}
    </div>
  );
}

interface ChipsProps {
  filter: 'kind' | 'severity' | 'rule';
  /** A value for each thing that has it, repeats included. */
  values: string[];
  label: (value: string) => ComponentChildren;
}

/** A chosen value stays when nothing has it any more, so that it can be switched off. */
export function Chips({ filter, values, label }: ChipsProps) {
  const chosen = listIn(place.value[filter]);
  const groups = Map.groupBy(values, (value) => value);
  const toggle = (value: string) =>
    go({ [filter]: (chosen.includes(value) ? chosen.filter((other) => other !== value) : [...chosen, value]).join() });
  return (
    <fieldset class="chips" aria-label={`Filter by ${filter}`}>
      {[...new Set([...groups.keys(), ...chosen])].map((value) => (
        <button type="button" key={value} aria-pressed={chosen.includes(value)} onClick={() => toggle(value)}>
          {label(value)} <span class="count">{number(groups.get(value)?.length ?? 0)}</span>
        </button>
      ))}
    </fieldset>
  );
}

export function SeverityChips({ values }: { values: Severity[] }) {
  const label = (value: string) => {
    const severity = SEVERITIES.find((known) => known === value);
    return severity ? [<SeverityMark key="mark" severity={severity} />, SEVERITY_NAMES[severity]] : value;
  };
  const worstFirst = values.toSorted((a, b) => SEVERITIES.indexOf(a) - SEVERITIES.indexOf(b));
  return <Chips filter="severity" values={worstFirst} label={label} />;
}

export function NoMatches() {
  return (
    <Notice title="Nothing matches">
      <Link to={NO_FILTERS}>Clear the search and filters</Link>
    </Notice>
  );
}
