/** Short forms of a scan result, for comparing whole lists at once. */
export const kindsOf = ({ nodes }) =>
  Object.fromEntries(nodes.map(({ path, kind, provider }) => [path, `${provider} ${kind}`]));

export const linksOf = ({ links }) => links.map(({ source, kind, target }) => `${source} ${kind} ${target}`);

export const issuesOf = ({ issues }) =>
  issues.map(({ nodeIds, data, ruleId, message }) => `${nodeIds[0]}:${data?.line ?? ''} ${ruleId}: ${message}`);

/** Where one plugin found what. */
export const placesOf = ({ issues }, plugin) =>
  issues
    .filter(({ data }) => data?.plugin === plugin)
    .map(({ nodeIds, data, ruleId }) => `${nodeIds[0]}:${data.line ?? ''} ${ruleId}`);

/** Without what differs from run to run. */
export const timeless = ({ scannedAt: _at, stats: { durationMs: _ms, ...stats }, ...result }) => ({ ...result, stats });
