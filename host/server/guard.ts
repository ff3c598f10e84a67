// Threat: a web page in the user's browser reads the project, across origins or by pointing its own name at 127.0.0.1.
import { isIPv4 } from 'node:net';

export function isLoopback(hostname: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(hostname) || (isIPv4(hostname) && hostname.startsWith('127.'));
}

export function isLoopbackOrigin(origin: string): boolean {
  const url = URL.parse(origin);
  return url?.origin === origin && isLoopback(url.hostname);
}

/** Why a request is refused, if it is. Any port passes as the host's, so that a forwarded one works. */
export function refusalOf(
  { host = '', origin }: { host?: string | undefined; origin?: string | undefined },
  devCors: boolean,
): string | undefined {
  const own = `http://${host.toLowerCase().replace(/:80$/, '')}`;
  if (!isLoopbackOrigin(own)) return 'The Host header must be localhost or a loopback address.';
  if (origin === undefined || origin === own || (devCors && isLoopbackOrigin(origin))) return undefined;
  return 'The Origin header names another site.';
}
