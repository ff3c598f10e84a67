import { defineRule } from 'skill-map-host/sdk';

export default defineRule({
  id: 'say-when',
  version: '1.0.0',
  description: 'An agent picks a skill by its description, so that should say when to use it.',
  defaultSeverity: 'info',
  evaluate: ({ nodes }) =>
    nodes
      .filter(({ kind, description }) => kind === 'skill' && !/\bwhen\b/i.test(description ?? ''))
      .map(({ path }) => ({
        nodeIds: [path],
        message: 'the description does not say when to use this skill',
        data: { field: 'description' },
      })),
});
