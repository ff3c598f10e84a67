import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { cors } from 'hono/cors';
import { secureHeaders } from 'hono/secure-headers';
import { notFound, SmError } from '../errors.ts';
import type { Project } from '../project/project.ts';
import { createApi } from './api.ts';
import { errorResponse } from './errors.ts';
import { isLoopbackOrigin, refusalOf } from './guard.ts';

export interface AppOptions {
  /** The folder of the built page. */
  uiDist: string;
  /** Let pages on other loopback ports call the API. */
  devCors: boolean;
}

const NONE = ["'none'"];
const SELF = ["'self'"];

const HEADERS = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: NONE,
    scriptSrc: SELF,
    styleSrc: SELF,
    imgSrc: SELF,
    connectSrc: SELF,
    baseUri: NONE,
    formAction: NONE,
    frameAncestors: NONE,
    // The page never turns text into markup, so the browser may refuse every attempt.
    requireTrustedTypesFor: ["'script'"],
    trustedTypes: NONE,
  },
  xFrameOptions: 'DENY',
  strictTransportSecurity: false,
});

export function createApp(project: Project, { uiDist, devCors }: AppOptions): Hono {
  const app = new Hono();
  app.use(HEADERS, async (c, next) => {
    const refusal = refusalOf({ host: c.req.header('host'), origin: c.req.header('origin') }, devCors);
    if (refusal) throw new SmError('forbidden', refusal);
    c.header('Cache-Control', 'no-store');
    await next();
  });
  app.use('/api/*', async (c, next) => {
    // An <img> sends no Origin. It could not read the answer, but it could start scans.
    if (!c.req.header('origin') && c.req.header('sec-fetch-site')?.endsWith('-site'))
      throw new SmError('forbidden', 'The request comes from another site.');
    await next();
  });
  if (devCors) app.use('/api/*', cors({ origin: (origin) => (isLoopbackOrigin(origin) ? origin : null) }));
  app.route('/api', createApi(project));
  app.get('*', serveStatic({ root: uiDist }), serveStatic({ root: uiDist, path: 'index.html' }));
  app.notFound((c) => errorResponse(notFound(`There is no ${c.req.method} ${c.req.path}.`), c));
  app.onError((error, c) => {
    if (!(error instanceof SmError)) project.report('debug', error.stack ?? error.message);
    return errorResponse(error, c);
  });
  return app;
}
