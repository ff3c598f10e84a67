import { isRecord, valueAt } from '../../sdk/internal/values.ts';

export interface Answer {
  text: string;
  /** The JSON in the text, if there is any. */
  data: unknown;
  isError: boolean;
  /** The HTTP status behind an error. */
  errorStatus?: number | undefined;
  tokensIn: number | null;
  tokensOut: number | null;
  model: string | null;
}

const INPUT_COUNTS = ['input_tokens', 'cache_creation_input_tokens', 'cache_read_input_tokens'];

/** Understands the result object of `claude -p --output-format json`. Any other output is the model's text itself. */
export function readAnswer(stdout: string): Answer {
  const result = [tryJson(stdout)].flat().findLast((message) => valueAt(message, ['type']) === 'result');
  if (!isRecord(result))
    return { text: stdout, data: jsonIn(stdout), isError: false, tokensIn: null, tokensOut: null, model: null };
  const text = typeof result.result === 'string' ? result.result : String(result.subtype ?? '');
  const count = (...keys: string[]) => {
    const counts = keys
      .map((key) => valueAt(result, ['usage', key]))
      .filter((value): value is number => Number.isInteger(value) && Number(value) >= 0);
    return counts.length > 0 ? counts.reduce((sum, value) => sum + value) : null;
  };
  return {
    text,
    data: result.structured_output ?? jsonIn(text),
    isError: result.is_error === true,
    errorStatus: typeof result.api_error_status === 'number' ? result.api_error_status : undefined,
    tokensIn: count(...INPUT_COUNTS),
    tokensOut: count('output_tokens'),
    model: (isRecord(result.modelUsage) && Object.keys(result.modelUsage)[0]) || null,
  };
}

/** Models wrap JSON in a code fence or a sentence. */
function jsonIn(text: string): unknown {
  return (
    tryJson(text) ??
    tryJson(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1)) ??
    tryJson(text.split(/^```(?:json)?$/m)[1] ?? '')
  );
}

export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
