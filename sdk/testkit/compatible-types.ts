// The types that @skill-map/testkit 0.3 passes on, under its names.
import type { Formatter } from '../extensions.ts';
import type { DefaultStore } from '../store.ts';

export type {
  Confidence,
  Issue,
  Link,
  LinkKind,
  Node,
  ScanResult,
  Severity,
  Size as TripleSplit,
  Stability,
} from '../../spec/index.ts';
export type {
  ExtractorContext as IExtractorContext,
  FormatterContext as IFormatterContext,
  RuleContext as IRuleContext,
  RunnerCall as IFakeRunnerCall,
  RunnerResponse as IFakeRunnerResponse,
} from '../contexts.ts';
export type { Extractor as IExtractor, Provider as IProvider, Rule as IRule } from '../extensions.ts';

export type IFormatter = Formatter<DefaultStore, string>;
export type NodeKind = string;
