const FIXTURE = /(^|\/)((__|test-)?fixtures(__)?|testdata)\//;
const BUILT = /(^|\/)(node_modules|dist|build|out|target|\.?venv|\.env)(\/|$)/;
const COPY = /^docs\/(?!\.).*\/(SKILL|(agents|commands)\/[^/]+)\.md$/;
const TEMPLATE = /(^|\/)(assets|templates)\/(?!SKILL\.md$).*\.md$/;

/** It is there for a test, and often wrong on purpose. */
export function isFixture(path: string): boolean {
  return FIXTURE.test(path);
}

/** No platform loads it from here: a fixture, a template, or a translation among the docs. */
export function isSpecimen(path: string): boolean {
  return isFixture(path) || COPY.test(path) || TEMPLATE.test(path);
}

/** A build or an install makes it, so a repository does not hold it. */
export function isBuilt(path: string): boolean {
  return BUILT.test(path);
}
