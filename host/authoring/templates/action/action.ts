import { defineAction } from 'skill-map-host/sdk';

export default defineAction({
  id: 'PLUGIN_ID',
  version: '0.1.0',
  description: 'PLUGIN_DESCRIPTION.',
  mode: 'deterministic',
  reportSchemaRef: 'report.schema.json',
  run(ctx) {
    return { words: ctx.body.match(/\S+/g)?.length ?? 0 };
  },
});
