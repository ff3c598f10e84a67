import { useEffect, useState } from 'preact/hooks';
import { shownFrontmatter } from '../../../sdk/internal/shown-frontmatter.ts';
import { messageOf } from '../../../sdk/internal/values.ts';
import type { Node } from '../../../spec/index.ts';
import type { NodeItem } from '../../server/node-item.ts';
import { getNode } from '../api.ts';
import { Notice, Section } from '../parts/blocks.tsx';
import { IconButton } from '../parts/icon-button.tsx';
import { Link } from '../parts/link.tsx';
import { KindDot, number } from '../parts/marks.tsx';
import { nameOf, nodesByPath } from '../state/graph.ts';
import { go, place } from '../state/place.ts';
import { Content } from './content.tsx';
import { Fields, Summary } from './fields.tsx';
import { Links } from './links.tsx';
import { NodeIssues } from './node-issues.tsx';
import { PlainFile } from './plain-file.tsx';
import { Dependants, PulledIn } from './reach.tsx';

export function Inspector({ path }: { path: string }) {
  const node = nodesByPath.value.get(path);
  const [item, setItem] = useState<NodeItem | undefined>(undefined);
  const [error, setError] = useState('');

  // Each scan gives a new `node`, so the details follow the file.
  useEffect(() => {
    if (!node) return;
    let isWanted = true;
    getNode(path).then(
      (fetched) => {
        if (!isWanted) return;
        setItem(fetched);
        setError('');
      },
      (failure: unknown) => isWanted && setError(messageOf(failure)),
    );
    return () => {
      isWanted = false;
    };
  }, [node]);

  return (
    <aside class="inspector" aria-label="Inspector">
      <header>
        <div class="grow">
          <h2>{node ? nameOf(node) : path.split('/').at(-1)}</h2>
          <small class="path">{path}</small>
        </div>
        <IconButton label="Close the inspector" path="M4 4l8 8M12 4l-8 8" onClick={() => go({ node: '', line: '' })} />
      </header>
      <div class="details">
        {node ? <Overview node={node} /> : <PlainFile path={path} />}
        {node && error && <Notice title="Its details cannot be loaded" text={error} />}
        {node && item && <Details item={item} />}
      </div>
    </aside>
  );
}

function Overview({ node }: { node: Node }) {
  const { path, kind, provider, description, tokens, bytes } = node;
  const isFocused = place.value.focus === path;
  const cost = tokens ?? bytes;
  return (
    <>
      <p class="facts">
        <span class="pill">
          <KindDot kind={kind} /> {kind}
        </span>
        <small class="grow">from {provider}</small>
        <Link class="button" to={{ focus: isFocused ? '' : path }}>
          {isFocused ? 'Leave focus' : 'Focus on neighbours'} <kbd>f</kbd>
        </Link>
      </p>
      {description && <p class="description">{description}</p>}
      <dl class="figures">
        {Object.entries({
          [tokens ? 'Tokens' : 'Bytes']: cost.total,
          Frontmatter: cost.frontmatter,
          Body: cost.body,
        }).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{number(value)}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

function Details({ item }: { item: NodeItem }) {
  const { links, summary } = item;
  const frontmatter = shownFrontmatter(item);
  return (
    <>
      <NodeIssues item={item} />
      {summary && <Summary summary={summary} />}
      <PulledIn pullsIn={item.pullsIn} />
      <Dependants ifRemoved={item.ifRemoved} />
      <Section title="Frontmatter" count={Object.keys(frontmatter).length}>
        <Fields fields={frontmatter} />
      </Section>
      <Links title="Links out" links={links.outgoing} end="target" />
      <Links title="Links in" links={links.incoming} end="source" />
      <Content item={item} />
    </>
  );
}
