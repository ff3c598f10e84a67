import { defineRule } from 'skill-map-host/sdk';

const DEFAULT_BUDGETS = { skill: 5000, agent: 5000, command: 2000 };

export default defineRule({
  id: 'token-budget',
  version: '1.0.0',
  description: 'Reports a node with more tokens than its kind is allowed. The option `budgets` maps kinds to numbers.',
  configurable: true,
  evaluate({ nodes, config, log }) {
    const { budgets = {} } = config;
    if (typeof budgets !== 'object' || !budgets || !Object.values(budgets).every((limit) => typeof limit === 'number'))
      throw new TypeError('`budgets` must map kinds to numbers, such as { "skill": 3000 }.');
    const limits = new Map(Object.entries({ ...DEFAULT_BUDGETS, ...budgets }));
    if (nodes.some(({ tokens }) => !tokens)) log.info('Tokens were not counted, so no budget is checked.');
    return nodes.flatMap(({ path, kind, tokens }) => {
      const budget = limits.get(kind);
      if (!tokens || budget === undefined || tokens.total <= budget) return [];
      return {
        nodeIds: [path],
        message: `It has ${tokens.total} tokens, and the budget for its kind is ${budget}`,
        fix: { summary: 'Move the detail into files that it links to.' },
        data: { tokens: tokens.total, budget },
      };
    });
  },
});
