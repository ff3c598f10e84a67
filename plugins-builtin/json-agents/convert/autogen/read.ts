import { quote } from '../../../../sdk/internal/policy/tokenize.ts';
import { type GraphEdge, type GraphNode, type Manifest, textAt } from '../../manifest.ts';
import { Refusal } from '../../refusal.ts';
import type { Conversion, Input } from '../conversion.ts';
import { keptAs, newManifest, readAs } from '../documents.ts';
import { fileStem } from '../naming.ts';
import { type Flow, impliedEdges, type Participant, TEAM, type Team } from './team.ts';

export function readTeam(input: Input, conversion: Conversion): Manifest {
  const team = readAs<Team>(input, 'an AutoGen team', () => TEAM);
  const { name, description, participants, graph, ...settings } = team.config;
  const manifest = newManifest(
    {
      name: name || textAt(team, 'label') || fileStem(input.path),
      description: description ?? textAt(team, 'description'),
    },
    conversion,
  );
  const nodes = participants.map((participant) => toNode(participant, manifest.agent.id, graph));
  const edges = graph ? edgesOf(graph) : impliedEdges(team.provider, participants);
  const ids = new Set(nodes.map(({ id }) => id));
  const stranger = [...Object.keys(graph?.nodes ?? {}), ...edges.map(({ to }) => to)].find((id) => !ids.has(id));
  if (stranger !== undefined)
    throw new Refusal('invalid-input', `${input.path}: the graph names \`${stranger}\`, which is not a participant.`);
  if (ids.size < nodes.length) throw new Refusal('invalid-input', `${input.path}: two participants have one name.`);
  conversion.note("each participant is kept in its node's `metadata`, and no manifest is written for its `ref`");
  const config = { ...settings, graph: graph && { ...graph, nodes: undefined } };
  return {
    ...manifest,
    profiles: ['core', 'graph'],
    graph: { nodes, edges },
    extensions: keptAs('autogen', { ...team, config }),
  };
}

/** An edge of a manifest has no `metadata`, so what else AutoGen says of one stays with the node that it leaves. */
function toNode(participant: Participant, teamId: string, graph: Flow | undefined): GraphNode {
  const id = participant.config.name;
  const flow = graph && Object.hasOwn(graph.nodes, id) ? graph.nodes[id] : undefined;
  const edges = flow?.edges?.map((edge) => ({ ...edge, condition: undefined }));
  return {
    id,
    ref: `${teamId}/${encodeURIComponent(id.toWellFormed())}`,
    metadata: { autogen: { participant, flow: flow && { ...flow, edges } } },
  };
}

/** AutoGen follows an edge when the last message contains its condition. */
function edgesOf({ nodes }: Flow): GraphEdge[] {
  return Object.entries(nodes).flatMap(([from, { edges = [] }]) =>
    edges.map(({ target, condition }) => ({
      from,
      to: target,
      condition: typeof condition === 'string' ? `message.payload contains ${quote(condition)}` : undefined,
    })),
  );
}
