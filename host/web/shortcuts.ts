import { go, place } from './state/place.ts';

/** The keys that work anywhere on the page. The canvas has its own. */
export function listenForShortcuts(): void {
  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    const target = event.target as HTMLElement;
    const isTyping = target.matches('input, select');
    const { node, focus } = place.value;
    if (event.key === 'ArrowDown' || event.key === 'ArrowUp') step(event, target);
    else if (isTyping) return;
    else if (event.key === '/') focusOnSearch(event);
    else if (event.key === 'f' && node) go({ focus: focus === node ? '' : node });
    else if (event.key === 'Escape' && (node || focus)) go(node ? { node: '', line: '' } : { focus: '' });
  });
}

function focusOnSearch(event: KeyboardEvent): void {
  event.preventDefault();
  document.querySelector<HTMLInputElement>('input[type=search]')?.select();
}

/** The arrows go from a search box into its results, and along them. */
function step(event: KeyboardEvent, from: HTMLElement): void {
  const stops = [...document.querySelectorAll<HTMLElement>('input[type=search], a.row')];
  if (!stops.includes(from)) return;
  event.preventDefault();
  stops[stops.indexOf(from) + (event.key === 'ArrowDown' ? 1 : -1)]?.focus();
}
