// A team of AutoGen AgentChat, as `dump_component()` writes it.
import { type Fields, type GraphEdge, listAt, textAt } from '../../manifest.ts';
import { anyObject, listOf, mapOf, open, text, textOrNull } from '../../schema/build.ts';

export type Component<Config = Fields> = Fields & { provider: string; config: Fields & Config };
export type Participant = Component<{ name: string }>;
export type FlowEdge = Fields & { target: string; condition?: string | null };
export type Flow = Fields & { nodes: Record<string, Fields & { edges?: FlowEdge[] }> };
export type Team = Component<{
  name?: string | null;
  description?: string | null;
  participants: Participant[];
  graph?: Flow;
}>;

const component = (config = anyObject) => open({}, { provider: text, config });
const flow = open({}, { nodes: mapOf(open({ edges: listOf(open({ condition: textOrNull }, { target: text })) })) });

export const TEAM = component(
  open(
    { name: textOrNull, description: textOrNull, graph: flow },
    { participants: listOf(component(open({}, { name: text })), 1) },
  ),
);

export const GRAPH_FLOW = 'autogen_agentchat.teams.GraphFlow';
export const ROUND_ROBIN = 'autogen_agentchat.teams.RoundRobinGroupChat';

/** The routes of a team that has no graph. Where a model picks the next speaker, there are none. */
export function impliedEdges(provider: string, participants: Participant[]): GraphEdge[] {
  const names = participants.map(({ config }) => config.name);
  if (provider.endsWith('.RoundRobinGroupChat') && names.length > 1)
    return names.map((from, index) => ({ from, to: names[(index + 1) % names.length] ?? from }));
  if (!provider.endsWith('.Swarm')) return [];
  const members = new Set(names);
  return participants.flatMap(({ config }) =>
    listAt(config, 'handoffs')
      .map((handoff) => ({ from: config.name, to: textAt(handoff) ?? textAt(handoff, 'target') ?? '' }))
      // A handoff to `user` leaves the team.
      .filter(({ to }) => members.has(to)),
  );
}
