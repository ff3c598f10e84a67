import type { ProjectOptions } from '../project/project.ts';

/** The queue is loaded only when a hook needs it. */
export const queueHook: ProjectOptions['queueHook'] = async (project, hook, event) => {
  await (await import('./submit.ts')).submitJob(project, hook, [], { event });
};
