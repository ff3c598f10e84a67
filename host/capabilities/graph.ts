// What a rule may ask about the graph that it was handed. It needs no grant, and reads nodes only.
import { type Caller, type GraphAccess, type Method, textArgument } from './caller.ts';

function graphOf({ services }: Caller): GraphAccess {
  if (!services.graph) throw new TypeError('Only a rule can ask about the graph.');
  return services.graph;
}

export const methods: Record<string, Method> = {
  'graph.readBody': async (args, caller) => (await graphOf(caller).body(textArgument(args, 'path'))).text,
  'graph.bodyLine': async (args, caller) => (await graphOf(caller).body(textArgument(args, 'path'))).line,
  'graph.list': (args, caller) => graphOf(caller).list(textArgument(args, 'folder')),
  'graph.exists': (args, caller) =>
    graphOf(caller).exists(
      textArgument(args, 'path'),
      args.heading === undefined ? undefined : textArgument(args, 'heading'),
    ),
};
