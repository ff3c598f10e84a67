// Where the user is. All of it is in the URL, so that a reload, a bookmark and the back button work.
import { signal } from '@preact/signals';

const KEYS = ['q', 'kind', 'severity', 'rule', 'node', 'line', 'focus', 'plugin'] as const;
const VIEWS = ['graph', 'issues', 'plugins'] as const;

export type View = (typeof VIEWS)[number];
/** What is not set is ''. `kind`, `severity` and `rule` are lists with commas between. */
export type Place = { view: View } & Record<(typeof KEYS)[number], string>;

export const NO_FILTERS = { q: '', kind: '', severity: '', rule: '' };

export const place = signal(readPlace());
addEventListener('popstate', () => {
  place.value = readPlace();
});

function readPlace(): Place {
  const query = new URLSearchParams(location.search);
  const view = VIEWS.find((name) => location.pathname === `/${name}`) ?? 'graph';
  return { view, ...Object.fromEntries(KEYS.map((key) => [key, query.get(key) ?? ''])) } as Place;
}

export function urlOf(changes: Partial<Place>): string {
  const next = { ...place.value, ...changes };
  const query = new URLSearchParams(KEYS.flatMap((key) => (next[key] ? [[key, next[key]]] : []))).toString();
  return `/${next.view === 'graph' ? '' : next.view}${query && `?${query.replaceAll('%2F', '/')}`}`;
}

export function go(changes: Partial<Place>, { replace = false } = {}): void {
  const url = urlOf(changes);
  if (url === urlOf({})) return;
  history[replace ? 'replaceState' : 'pushState'](null, '', url);
  place.value = readPlace();
}

export function listIn(value: string): string[] {
  return value.split(',').filter(Boolean);
}
