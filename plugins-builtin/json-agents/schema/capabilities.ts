// The seven standard capabilities. Despite their names, `input_schema` and `output_schema` hold an input and an output.
import {
  anyObject,
  choice,
  closed,
  flag,
  fraction,
  integer,
  listOf,
  mapOf,
  number,
  open,
  type Schema,
  text,
  texts,
  uri,
  withOneOf,
} from './build.ts';

const temperature = number(0, 2);
const timing = { model: text, processing_time_ms: integer() };
const turn = open({ role: choice('user', 'assistant', 'system'), content: text });
const entity = open(
  { start: integer(0), end: integer(0), confidence: fraction, metadata: anyObject },
  texts('type', 'value'),
);
const passage = { ...texts('id', 'title', 'snippet'), uri };

const SHAPES: Record<string, { input: Schema; output: Schema }> = {
  summarization: {
    input: closed({ target_length: choice('short', 'medium', 'long'), language: text }, { text }),
    output: closed({ confidence: fraction }, texts('summary')),
  },
  routing: {
    input: closed({}, { message: anyObject, candidates: listOf(text) }),
    output: closed({ reason: text, alternatives: listOf(text) }, texts('target')),
  },
  retrieval: {
    input: closed({ top_k: integer(1, 100), filters: anyObject, source: text }, texts('query')),
    output: closed({}, { results: listOf(open({ ...passage, score: number(), metadata: anyObject })) }),
  },
  qa: {
    input: closed(
      {
        context: { type: ['string', 'array'], items: turn },
        sources: listOf(text),
        language: text,
        max_tokens: integer(1, 16_384),
        temperature,
      },
      texts('question'),
    ),
    output: closed(
      {
        confidence: fraction,
        sources: listOf(open({ ...passage, relevance: fraction })),
        metadata: open({ ...timing, tokens_used: integer() }),
      },
      texts('answer'),
    ),
  },
  classification: {
    input: closed({ labels: listOf(text, 2), multi_label: flag, threshold: fraction, language: text }, { text }),
    output: withOneOf(
      ['label', 'labels'],
      closed({
        label: text,
        labels: listOf(text),
        scores: mapOf(fraction),
        confidence: fraction,
        metadata: open(timing),
      }),
    ),
  },
  extraction: {
    input: closed(
      {
        schema: anyObject,
        entity_types: listOf(text),
        language: text,
        format: choice('text', 'html', 'markdown', 'pdf'),
      },
      { text },
    ),
    output: withOneOf(
      ['entities', 'structured_data'],
      closed({
        entities: listOf(entity),
        structured_data: anyObject,
        confidence: fraction,
        metadata: open({ ...timing, entities_count: integer() }),
      }),
    ),
  },
  generation: {
    input: closed(
      {
        ...texts('language', 'style'),
        type: choice('text', 'code', 'markdown', 'html', 'json', 'yaml', 'sql', 'other'),
        context: { type: ['string', 'array', 'object'] },
        constraints: open({
          max_tokens: integer(1, 32_768),
          temperature,
          top_p: fraction,
          stop_sequences: listOf(text),
        }),
      },
      texts('prompt'),
    ),
    output: closed(
      {
        type: text,
        alternatives: listOf(open({ content: text, score: fraction })),
        metadata: open({
          ...timing,
          tokens_generated: integer(),
          tokens_prompt: integer(),
          finish_reason: choice('stop', 'length', 'content_filter', 'error'),
        }),
      },
      texts('content'),
    ),
  },
};

export const CAPABILITIES = new Map(
  Object.entries(SHAPES).map(([id, { input, output }]) => [
    id,
    closed({ description: text, input_schema: input, output_schema: output }, texts('id')),
  ]),
);
