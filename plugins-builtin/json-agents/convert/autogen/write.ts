import { checkGraph } from '../../checks/graph.ts';
import { checkDuplicateIds } from '../../checks/ids.ts';
import { type Fields, fieldsAt, type GraphEdge, type GraphNode, type Manifest, textAt } from '../../manifest.ts';
import { Refusal } from '../../refusal.ts';
import { isError } from '../../validation.ts';
import type { Conversion } from '../conversion.ts';
import { toJson } from '../documents.ts';
import { carryName, namer } from '../naming.ts';
import { toFlow } from './flow.ts';
import { GRAPH_FLOW, impliedEdges, type Participant, ROUND_ROBIN, type Team } from './team.ts';

/** Every kind of team has these. */
const COMMON_SETTINGS = ['termination_condition', 'max_turns'];

/** An agent's name must be a Python identifier. */
const identifier = (name: string) => name.replace(/[^\p{XID_Continue}]+/gu, '_').replace(/^(?![\p{XID_Start}_])/u, '_');

export function writeTeam(manifest: Manifest, conversion: Conversion): string {
  const about = {
    name: carryName(manifest, conversion),
    description: conversion.carryText(manifest, 'agent', 'description'),
  };
  const team = manifest.graph ? teamOfNodes(manifest, manifest.graph, conversion) : teamOfOne(manifest, conversion);
  return toJson({ ...team, config: { ...team.config, ...about } });
}

function component<Config>(provider: string, type: string, config: Config) {
  return { provider, component_type: type, version: 1, config };
}

function assistant(name: string, description: string, conversion: Conversion, instructions?: string): Participant {
  return component('autogen_agentchat.agents.AssistantAgent', 'agent', {
    name,
    description,
    system_message: instructions,
    model_client: component('autogen_ext.models.openai.OpenAIChatCompletionClient', 'model', {
      model: conversion.model(),
    }),
    reflect_on_tool_use: false,
    tool_call_summary_format: '{result}',
  });
}

function teamOfOne(manifest: Manifest, conversion: Conversion): Team {
  const { name, description = name } = manifest.agent;
  const instructions = conversion.carryText(manifest, 'x-instructions');
  const participants = [assistant(namer(identifier, conversion)(name), description, conversion, instructions)];
  return component(ROUND_ROBIN, 'team', { participants, max_turns: 1 });
}

function teamOfNodes(
  manifest: Manifest,
  { nodes, edges = [] }: NonNullable<Manifest['graph']>,
  conversion: Conversion,
): Team {
  const fault = [...checkDuplicateIds({ graph: manifest.graph }), ...checkGraph(manifest)].find(isError);
  if (fault) throw new Refusal('invalid-input', `The graph cannot become a team: ${fault.message}.`, fault.fix);
  const nameOf = namer(identifier, conversion);
  const participants = nodes.map((node, index) => toParticipant(node, index, nameOf(node.id), manifest, conversion));
  for (const index of edges.keys()) for (const end of ['from', 'to']) conversion.carry('graph', 'edges', index, end);

  const kept = fieldsAt(manifest, 'extensions', 'autogen');
  const settings = fieldsAt(kept, 'config');
  const provider = textAt(kept, 'provider') ?? (edges.length > 0 ? GRAPH_FLOW : ROUND_ROBIN);
  const names = new Map(nodes.map(({ id }, index) => [id, participants[index]?.config.name ?? id]));
  const flow = (own: Fields) => toFlow(nodes, edges, names, own, conversion);
  const isFlow = provider.endsWith('.GraphFlow');
  if (kept.provider === undefined && !isFlow) conversion.note('the graph has no edges, so the agents speak in turn');
  else if (!isFlow && !areSameRoutes(edges, impliedEdges(provider, participants))) {
    conversion.note(`the edges are no longer those of a ${provider}, so the team is a GraphFlow`);
    for (const key of COMMON_SETTINGS) conversion.carry('extensions', 'autogen', 'config', key);
    const common = Object.fromEntries(COMMON_SETTINGS.map((key) => [key, settings[key]]));
    return component(GRAPH_FLOW, 'team', { ...common, participants, graph: flow({}) });
  }
  conversion.carryFields(manifest, 'extensions', 'autogen');
  const config = { ...settings, participants, graph: isFlow ? flow(fieldsAt(settings, 'graph')) : undefined };
  return { ...component(provider, 'team', config), ...kept, provider, config };
}

function toParticipant(
  node: GraphNode,
  index: number,
  name: string,
  manifest: Manifest,
  conversion: Conversion,
): Participant {
  const place = ['graph', 'nodes', index];
  conversion.carry(...place, 'id');
  if (node.ref === `${manifest.agent.id}/${encodeURIComponent(name)}`) conversion.carry(...place, 'ref');
  const provider = textAt(node, 'metadata', 'autogen', 'participant', 'provider');
  if (provider !== undefined) {
    const kept = conversion.carryFields(manifest, ...place, 'metadata', 'autogen', 'participant');
    return { ...kept, provider, config: { ...fieldsAt(kept, 'config'), name } };
  }
  conversion.carry(...place, 'role');
  const instructions = node.ref === manifest.agent.id ? conversion.carryText(manifest, 'x-instructions') : undefined;
  return assistant(name, node.role ?? node.id, conversion, instructions);
}

function areSameRoutes(a: GraphEdge[], b: GraphEdge[]): boolean {
  const spell = (edges: GraphEdge[]) =>
    edges
      .map(({ from, to, condition }) => JSON.stringify([from, to, condition]))
      .sort()
      .join();
  return spell(a) === spell(b);
}
