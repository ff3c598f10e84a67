// What a rule may ask about the graph that it was handed. It needs no grant, and reads nodes only.
import { causeOf } from '../../errors.ts';
import { shownText } from '../confidential.ts';
import { type Caller, type GraphAccess, type Method, textArgument } from './caller.ts';

function graphOf({ services }: Caller): GraphAccess {
  if (!services.graph) throw new TypeError('Only a rule can ask about the graph.');
  return services.graph;
}

function bodyAt(path: string, graph: GraphAccess): { text: string; line: number } {
  const node = graph.nodeAt(path);
  if (!node) throw new Error(`${path} is not a node. Other files need \`ctx.readFile\` and \`security.files\`.`);
  try {
    return graph.bodyOf(path, shownText(node, graph.read(path)));
  } catch (error) {
    throw new Error(`${path} cannot be read: ${causeOf(error)}`);
  }
}

export const methods: Record<string, Method> = {
  'graph.readBody': (args, caller) => bodyAt(textArgument(args, 'path'), graphOf(caller)).text,
  'graph.bodyLine': (args, caller) => bodyAt(textArgument(args, 'path'), graphOf(caller)).line,
  'graph.list': (args, caller) => graphOf(caller).list(textArgument(args, 'folder')),
  'graph.exists': (args, caller) =>
    graphOf(caller).exists(
      textArgument(args, 'path'),
      args.heading === undefined ? undefined : textArgument(args, 'heading'),
    ),
};
