import { computed } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { plural } from '../../../sdk/internal/plural.ts';
import { IconButton } from '../parts/icon-button.tsx';
import { Link } from '../parts/link.tsx';
import { focusedNode, issuesByPath, looksOf, matchingNodes, nameOf, shownGraph, worstOf } from '../state/graph.ts';
import { go, place } from '../state/place.ts';
import { theme } from '../state/theme.ts';
import { layOut } from './layout.ts';
import { MapCanvas } from './map-canvas.ts';
import type { Scene } from './paint.ts';
import { PALETTES } from './palette.ts';

const map = computed(() => layOut(shownGraph.value.nodes, shownGraph.value.links));

const scene = computed((): Scene => {
  const { nodes } = shownGraph.value;
  const matching = matchingNodes.value;
  return {
    map: map.value,
    palette: PALETTES[theme.value],
    selected: map.value.dots.get(place.value.node),
    matching: matching.length < nodes.length ? new Set(matching.map(({ path }) => path)) : undefined,
    colors: new Map([...new Set(nodes.map(({ kind }) => kind))].map((kind) => [kind, looksOf(kind).color])),
    severities: new Map([...issuesByPath.value].map(([path, found]) => [path, worstOf(found)])),
    nameOf,
  };
});

export function GraphMap() {
  const element = useRef<HTMLCanvasElement>(null);
  const canvas = useRef<MapCanvas | undefined>(undefined);
  const current = scene.value;
  const focused = focusedNode.value;

  useLayoutEffect(() => {
    canvas.current = new MapCanvas(element.current as HTMLCanvasElement, {
      select: (path = '') => go({ node: path, line: '' }),
      focus: (path) => go({ focus: path }),
    });
    return () => canvas.current?.close();
  }, []);
  useLayoutEffect(() => canvas.current?.show(current), [current]);
  useLayoutEffect(() => canvas.current?.fit(), [focused?.path]);
  useLayoutEffect(() => {
    if (!focused) canvas.current?.reveal();
  }, [current.selected?.node.path]);

  const { dots, edges } = current.map;
  return (
    <div class="map">
      <canvas
        ref={element}
        tabIndex={0}
        aria-label={`Map of ${plural(dots.size, 'node')} and ${plural(edges.length, 'connection')}. Arrows pan, plus and minus zoom, zero fits.`}
      />
      {focused && (
        <p class="focus">
          <span>
            <strong>{nameOf(focused)}</strong> {dots.size > 1 ? 'and its neighbours' : 'has no neighbours'}
          </span>
          <Link to={{ focus: '' }}>Show all</Link>
        </p>
      )}
      <div class="zoom">
        <IconButton label="Zoom in" path="M3 8h10M8 3v10" onClick={() => canvas.current?.zoomBy(1.6)} />
        <IconButton label="Zoom out" path="M3 8h10" onClick={() => canvas.current?.zoomBy(1 / 1.6)} />
        <IconButton
          label="Fit the map"
          path="M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4"
          onClick={() => canvas.current?.fit()}
        />
      </div>
    </div>
  );
}
