import type { PluginItem } from '../../server/plugin-items.ts';
import { Notice } from '../parts/blocks.tsx';
import { Link } from '../parts/link.tsx';
import { SeverityMark } from '../parts/marks.tsx';
import { place } from '../state/place.ts';
import { project } from '../state/project.ts';
import { concernOf, toneOf } from './health.ts';
import { PluginPage } from './plugin-page.tsx';

const SOURCES = { project: 'This project', global: 'Your own', 'built-in': 'Built in' };

export function PluginsView() {
  const plugins = project.value?.plugins ?? [];
  if (plugins.length === 0)
    return <Notice title="No plugins" text="`sm plugins create <id> --kind rule` starts one." />;
  const groups = Object.entries(SOURCES)
    .map(([source, title]) => ({ title, members: plugins.filter((plugin) => plugin.source === source) }))
    .filter(({ members }) => members.length > 0);
  const listed = groups.flatMap(({ members }) => members);
  // Plugins whose ids collide are told apart by their source.
  const keyOf = (plugin: PluginItem) =>
    listed.find(({ id }) => id === plugin.id) === plugin ? plugin.id : `${plugin.id}@${plugin.source}`;
  const wanted = place.value.plugin;
  const chosen = wanted ? listed.find((plugin) => keyOf(plugin) === wanted) : (listed.find(concernOf) ?? listed[0]);
  return (
    <>
      <aside class="side" aria-label="Plugins">
        <div class="results">
          {groups.map(({ title, members }) => (
            <div key={title}>
              <h3>{title}</h3>
              {members.map((plugin) => (
                <Link key={keyOf(plugin)} class="row" to={{ plugin: keyOf(plugin) }} isCurrent={plugin === chosen}>
                  <PluginRow plugin={plugin} />
                </Link>
              ))}
            </div>
          ))}
        </div>
      </aside>
      {chosen ? (
        <PluginPage key={keyOf(chosen)} plugin={chosen} />
      ) : (
        <Notice title="No such plugin" text={`\`${wanted}\` is not installed here.`} />
      )}
    </>
  );
}

function PluginRow({ plugin }: { plugin: PluginItem }) {
  const concern = concernOf(plugin);
  return (
    <>
      <span class="grow">
        <span class="clipped">{plugin.id}</span>
        <small class="clipped">{plugin.kinds.join(', ') || 'not loaded'}</small>
      </span>
      {concern && <SeverityMark severity={concern.severity} />}
      <span class={`pill ${toneOf(plugin)}`}>{plugin.status}</span>
    </>
  );
}
