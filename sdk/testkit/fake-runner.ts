import type { Runner, RunnerCall, RunnerResponse } from '../contexts.ts';

export interface IFakeRunnerPort extends Runner {
  readonly history: RunnerCall[];
  readonly lastCall: RunnerCall | undefined;
  /** Answers are given in the order in which they were queued. */
  queue(response: RunnerResponse): void;
  /** Leaves the queue as it is. */
  resetHistory(): void;
}

export interface IMakeFakeRunnerOptions {
  /** The answer when none is queued. */
  default?: RunnerResponse;
}

export function makeFakeRunner({ default: standing = { text: '' } }: IMakeFakeRunnerOptions = {}): IFakeRunnerPort {
  const history: RunnerCall[] = [];
  const answers: RunnerResponse[] = [];
  return {
    history,
    get lastCall() {
      return history.at(-1);
    },
    queue: (response) => void answers.push(response),
    resetHistory: () => void history.splice(0),
    async run(call) {
      history.push(call);
      return answers.shift() ?? standing;
    },
  };
}
