import { DEFAULT_TENANT, refusal, toErrorReply, type Application } from '@soglia/core';
import Koa from 'koa';
import type { Logger } from 'pino';
import type { Handler } from './listener.js';
import { installMetrics } from './metrics.js';

/** What the standalone server answers: Soglia, health checks, metrics, and a coded 404. */
export function createSite(app: Application, logger: Logger): Handler {
  app.route('get', '/healthz', (ctx) => {
    ctx.body = { status: 'ok' };
  });
  app.route('get', '/readyz', async (ctx) => {
    await app.checkReady();
    ctx.body = { status: 'ready' };
  });

  const koa = new Koa();
  koa.on('error', (error: unknown) => app.log.debug('A connection failed', { error }));
  if (logger.isLevelEnabled('debug')) koa.use(logRequests(app));
  koa.use(installMetrics(app));
  koa.use(app.middleware());
  koa.use(leadToPages(app));
  koa.use((ctx) => {
    const message = `Nothing is here. ${app.settings.publicUrl}/api/openapi.json lists the actions.`;
    const { status, headers, body } = toErrorReply(
      refusal(404, 'auth/not-found', message),
      app.log,
    );
    ctx.set(headers);
    ctx.status = status;
    ctx.body = body;
  });
  return koa.callback();
}

// The server's address is the first thing that a person opens.
function leadToPages({ settings: { basePath, publicUrl } }: Application): Koa.Middleware {
  return async (ctx, next) => {
    const isRoot = ['/', basePath, `${basePath}/`].includes(ctx.path);
    if (isRoot && ctx.method === 'GET') ctx.redirect(`${publicUrl}/auth/${DEFAULT_TENANT}/signin`);
    else await next();
  };
}

// Never the query, which may hold a code.
function logRequests(app: Application): Koa.Middleware {
  return async (ctx, next) => {
    const startedAt = performance.now();
    await next();
    const ms = Math.round(performance.now() - startedAt);
    const requestId = ctx.response.get('x-request-id');
    app.log.debug(`${ctx.method} ${ctx.url.split('?', 1)[0]}`, {
      status: ctx.status,
      ms,
      requestId,
    });
  };
}
