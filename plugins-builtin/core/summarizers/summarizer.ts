import { type Action, defineAction } from 'skill-map-host/sdk';

/** A prompt and a report schema, with no code: the host sends the one to the runner and checks the answer against the other. */
export function summarizer(kind: string): Action {
  return defineAction({
    id: `${kind}-summarizer`,
    version: '1.0.0',
    description: `Has a model summarise ${kind === 'agent' ? 'an' : 'a'} ${kind}.`,
    mode: 'probabilistic',
    precondition: { kind: [kind] },
    promptTemplateRef: `prompts/${kind}.md`,
    reportSchemaRef: `reports/${kind}.json`,
    expectedDurationSeconds: 60,
  });
}
