import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { Message, number } from './marks.tsx';

/** Stands where there is nothing to show, and says what to do about it. */
export function Notice({ title, text, children }: { title: string; text?: string; children?: ComponentChildren }) {
  return (
    <div class="notice">
      <h2>{title}</h2>
      {text && (
        <p>
          <Message text={text} />
        </p>
      )}
      {children}
    </div>
  );
}

export function Section({ title, count, children }: { title: string; count?: number; children: ComponentChildren }) {
  if (count === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} {count !== undefined && <span class="count">{number(count)}</span>}
      </h3>
      {children}
    </section>
  );
}

interface ListProps<Item> {
  items: Item[];
  step?: number;
  children: (item: Item) => ComponentChildren;
}

/** Thousands of rows would slow every keystroke, so they come a step at a time. */
export function LongList<Item>({ items, step = 100, children }: ListProps<Item>) {
  const [limit, setLimit] = useState(step);
  return (
    <ul class="list">
      {items.slice(0, limit).map((item, index) => (
        <li key={index}>{children(item)}</li>
      ))}
      {items.length > limit && (
        <li>
          <button type="button" class="more" onClick={() => setLimit(limit * 2)}>
            Show more ({number(items.length - limit)} left)
          </button>
        </li>
      )}
    </ul>
  );
}
