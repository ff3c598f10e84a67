// `node:path` for plugins: always the POSIX flavour, with `/` as the working folder.
import browserPath from 'path-browserify';

export const { basename, delimiter, dirname, extname, format, isAbsolute, join, normalize, parse, sep } = browserPath;
export const resolve = (...paths: string[]): string => browserPath.resolve('/', ...paths);
export const relative = (from: string, to: string): string => browserPath.relative(resolve(from), resolve(to));
export const posix: object = Object.assign({ ...browserPath, resolve, relative }, { posix: {} });
Object.assign(posix, { posix });

export default posix;
