// People put a fenced block inside a fenced sample of Markdown. That ends the sample early, and its links come to life.
const FENCE = /^[ \t]*```(?!`)[ \t]*([\w+-]*)/gm;

/** The stretches of a body that its author meant as samples of Markdown, going by which fences name a language. */
export function meantAsSamples(body: string): [start: number, end: number][] {
  const samples: [number, number][] = [];
  let [depth, start] = [0, 0];
  for (const { 1: language = '', index } of body.matchAll(FENCE)) {
    if (depth === 0 && /^(markdown|md)$/i.test(language)) [depth, start] = [1, index];
    else if (depth > 0 && language !== '') depth++;
    else if (depth > 0 && --depth === 0) samples.push([start, index]);
  }
  return samples;
}
