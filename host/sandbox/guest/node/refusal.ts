// Node's modules that hold authority. Importing one is harmless, since libraries often do so for a path never taken.
import { SANDBOX_NOTE } from '../../guest-protocol.ts';

/** For each module that the script stands in for, its functions and its constants. The build fills it in. */
declare const MEMBERS: Record<string, { functions: string[]; constants: Record<string, unknown> }>;

const INSTEAD: [modules: RegExp, advice: string][] = [
  [/^fs/, "`fs` only reads the plugin's own files, and no permission changes that. Keep data in `ctx.store`."],
  [/^(https?|http2|net|tls|dns|dgram)/, 'Use `fetch` in a hook or an action, with the permission `security.network`.'],
  [/^(child_process|cluster|worker_threads)$/, 'There is no permission to start a program or a thread.'],
  [/^zlib$/, 'It only unpacks whole buffers, with `gunzip`, `inflate`, `inflateRaw` and `unzip`.'],
  [/^sqlite$/, 'Use `ctx.store` with dedicated `storage`.'],
];

export function refusing(module: string): Record<string, unknown> {
  const { functions = [], constants } = MEMBERS[module] ?? {};
  const advice = INSTEAD.find(([modules]) => modules.test(module))?.[1] ?? 'There is no permission for it.';
  const refusals = functions.map((name) => {
    // Not an arrow, so that a library can extend it as a class while it loads.
    function refuse(): never {
      const message = `\`${module}.${name}\` is not available in the sandbox. ${advice}`;
      console.info(`${SANDBOX_NOTE} ${message}`);
      throw Object.assign(new Error(message), { name: 'PermissionDeniedError', code: 'ERR_ACCESS_DENIED' });
    }
    // Libraries make an agent as they load, long before any request.
    return [name, name === 'Agent' ? class {} : refuse];
  });
  return { ...constants, ...Object.fromEntries(refusals) };
}
