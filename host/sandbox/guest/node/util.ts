// `node:util`: the npm package of that name, and what Node has added since.
import isEqual from 'lodash-es/isEqual.js';
import util from 'util/util.js';

export default {
  ...util,
  isDeepStrictEqual: isEqual,
  // biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it removes.
  stripVTControlCharacters: (text: string) => text.replace(/\x1b\[[0-?]*[ -/]*[@-~]/g, ''),
  styleText: (_style: unknown, text: string) => text,
  formatWithOptions: (_options: unknown, ...values: unknown[]) => util.format(...values),
  toUSVString: (text: string) => text.toWellFormed(),
  // The globals load their library when they are first read.
  get TextEncoder() {
    return TextEncoder;
  },
  get TextDecoder() {
    return TextDecoder;
  },
};
