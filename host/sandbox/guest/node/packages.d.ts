declare module 'util/util.js' {
  const util: { format(...values: unknown[]): string };
  export default util;
}

declare module 'lodash-es/isEqual.js' {
  export default function isEqual(a: unknown, b: unknown): boolean;
}
