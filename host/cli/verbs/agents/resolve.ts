// The plugin says where a manifest is and whether it is valid. The host fetches it, so the plugin needs no grant.
import CachePolicy from 'http-cache-semantics';
import { errorCode, notFound, SmError } from '../../../errors.ts';
import type { Project } from '../../../project/project.ts';
import { realNetwork } from '../../../runtime/capabilities/network/transport.ts';
import { decodeText } from '../../../text/decode.ts';
import { runAction } from './actions.ts';
import { download } from './download.ts';
import { type Fetched, ManifestCache } from './manifest-cache.ts';

const HEADERS = {
  accept: 'application/agents+json, application/json;q=0.9, application/yaml;q=0.5',
  'user-agent': 'skill-map-host',
};

export interface ResolveOptions {
  refresh: boolean;
  timeoutMs: number;
}

export async function locate(project: Project, uri: string): Promise<string> {
  const { url } = await runAction(project, 'locate', { path: 'the URI', body: '' }, { uri });
  if (URL.canParse(url)) return url;
  throw new SmError('invalid-uri', 'The URI has no valid host and port.');
}

export async function resolveUri(project: Project, uri: string, { refresh, timeoutMs }: ResolveOptions) {
  const url = await locate(project, uri);
  const cache = new ManifestCache(project.layout, url);
  const cached = refresh ? undefined : cache.load();
  const isFresh = cached?.policy.satisfiesWithoutRevalidation({ url, headers: HEADERS });
  const fetched = cached && isFresh ? cached : await fetchOrRecall(project, uri, url, cached, timeoutMs);
  // The plugin tells YAML from JSON by the name.
  const path = url.replace(/\.json(\?.*)?$/, fetched.isYaml ? '.yaml' : '.json');
  const { value, notes } = await runAction(project, 'resolve', { path, body: fetched.text }, { uri });
  if (fetched !== cached) cache.save(fetched);
  return { uri, url, fromCache: fetched === cached, value, notes };
}

async function fetchOrRecall(
  project: Project,
  uri: string,
  url: string,
  cached: Fetched | undefined,
  timeoutMs: number,
): Promise<Fetched> {
  try {
    return await fetchManifest(project, url, cached, timeoutMs);
  } catch (error) {
    if (!(error instanceof SmError)) throw error;
    const message = `${uri} cannot be fetched from ${url}: ${error.message}.`;
    if (!cached || errorCode(error) !== 'unreachable') throw new SmError(error.code, message, error);
    project.report('warn', `${message} This is an earlier copy.`);
    return cached;
  }
}

async function fetchManifest(
  project: Project,
  url: string,
  cached: Fetched | undefined,
  timeoutMs: number,
): Promise<Fetched> {
  const plain = { url, headers: HEADERS };
  const headers = (cached?.policy.revalidationHeaders(plain) ?? HEADERS) as Record<string, string>;
  project.report('info', `GET ${url}`);
  const response = await download({ url, headers, timeoutMs }, project.network ?? realNetwork);
  const answer = `the server answered ${response.status}`;
  if (response.status === 304 && cached)
    return { ...cached, policy: cached.policy.revalidatedPolicy(plain, response).policy };
  if (response.status === 404 || response.status === 410) throw notFound(answer);
  if (response.status !== 200) throw new SmError(response.status >= 500 ? 'unreachable' : 'fetch-failed', answer);
  const [type = ''] = (response.headers['content-type'] ?? '').toLowerCase().split(/\s*;/);
  if (!/[/+-](json|yaml)$/.test(type))
    throw new SmError('fetch-failed', `its content type is ${type || 'missing'}, not application/agents+json`);
  const policy = new CachePolicy(plain, response, { shared: false });
  return { text: decodeText(response.body), isYaml: type.endsWith('yaml'), policy };
}
