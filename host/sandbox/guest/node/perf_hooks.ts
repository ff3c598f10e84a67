import { refusing } from './refusal.ts';

export default {
  ...refusing('perf_hooks'),
  performance,
  PerformanceObserver: Reflect.get(globalThis, 'PerformanceObserver'),
};
