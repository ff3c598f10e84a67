import type { ComponentChildren } from 'preact';
import { go, type Place, urlOf } from '../state/place.ts';

interface Props {
  to: Partial<Place>;
  class?: string;
  isCurrent?: boolean;
  tabIndex?: number;
  children: ComponentChildren;
}

/** A real link, so that it can be copied or opened in a new tab. */
export function Link({ to, class: className, isCurrent, tabIndex, children }: Props) {
  const follow = (event: MouseEvent) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    go(to);
  };
  return (
    <a href={urlOf(to)} class={className} aria-current={isCurrent || undefined} tabIndex={tabIndex} onClick={follow}>
      {children}
    </a>
  );
}
