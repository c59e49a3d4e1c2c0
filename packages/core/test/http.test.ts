import { bodyParser } from '@koa/bodyparser';
import Router from '@koa/router';
import { defineAction } from '@soglia/core';
import { text } from 'node:stream/consumers';
import { z } from 'zod';
import { join, PASSWORD, passwordTenant, pluginOf, signIn, start, updateUser } from './support.js';

async function post(t, path, body, headers = {}) {
  const response = await fetch(`${t.url}/api/${path}`, {
    method: 'POST',
    body,
    duplex: 'half',
    headers: { 'Content-Type': 'application/json', ...headers },
  });
  return { status: response.status, ...(await response.json()).errors?.[0] };
}

describe('bad input', () => {
  it('guard 30: gets a 4xx with a code and a sentence that names the field', async () => {
    const t = await start();
    const good = JSON.stringify({ account: 'ada', password: 'x' });
    const cases = [
      ['auth:signIn', '{"account":', {}, 400, 'body'],
      ['auth:signIn', '[1]', {}, 400, 'body'],
      ['auth:signIn', Buffer.from([0x22, 0xff, 0x22]), {}, 400, 'body'],
      ['auth:signIn', '{"account":1,"password":"x"}', {}, 400, 'account'],
      ['auth:signIn', '{"account":"ada"}', {}, 400, 'password'],
      ['auth:signIn', '{"account":"a\\u0000","password":"x"}', {}, 400, 'account'],
      ['auth:signIn', '{"account":"a","password":"\\ud800"}', {}, 400, 'password'],
      ['auth:signIn', '{"__proto__":{"a":1}}', {}, 400, 'body'],
      ['auth:signIn', `{"a":${'['.repeat(5000)}${']'.repeat(5000)}}`, {}, 400, 'a.0'],
      [
        'auth:signIn',
        'account[a]=1&password=x',
        { 'Content-Type': 'application/x-www-form-urlencoded' },
        400,
        'account',
      ],
      ['auth:signIn', good, { 'Content-Type': 'text/xml' }, 415, 'Content-Type'],
      ['auth:signIn', good, { 'X-Tenant': "a'b" }, 400, 'X-Tenant'],
      ['auth:signIn', good, { 'X-Tenant': 'nobody' }, 404, 'X-Tenant'],
      ['auth:signIn', good, { 'X-Authenticator': 'é%' }, 400, 'X-Authenticator'],
      ['auth:signIn?x=%00', good, {}, 400, 'x'],
      ['auth:signIn?filter={', good, {}, 400, 'filter'],
      ['auth:signIn/%E0%A4%A', good, {}, 400, 'filterByTk'],
      ['auth:check', '', { Authorization: 'Basic YTpi' }, 401, 'Authorization'],
      ['auth:check', '', { Authorization: 'Bearer' }, 401, 'Authorization'],
      ['auth:nothing', '', {}, 404, 'auth:nothing'],
    ];
    for (const [path, body, headers, status, field] of cases) {
      expect(await post(t, path, body, headers)).toMatchObject({
        status,
        code: expect.any(String),
        message: expect.stringContaining(`"${field}`),
      });
    }
    const basic = { headers: { Authorization: 'Basic YTpi' } };
    expect((await t.call('auth:check', basic)).code).toBe('INVALID_TOKEN');
    for (const token of ['a.b.c', 'e30.e30.', 'eyJ0eXAiOiJKV1QifQ.bm8.x', 'a b']) {
      expect((await t.call('auth:check', { token })).code).toBe('INVALID_TOKEN');
    }
  });

  it('caps a body at 1 MB, unless the action declares more', async () => {
    const upload = defineAction({
      name: 'files:put',
      access: 'admin',
      maxBodyBytes: 3e6,
      body: z.object({ text: z.string() }),
      handler: (ctx, { body }) => body.text.length,
    });
    const t = await start({ plugins: [pluginOf((app) => app.resourceManager.declare(upload))] });
    const body = { text: 'x'.repeat(1_100_000) };
    expect((await t.call('auth:signIn', { body })).code).toBe('auth/payload-too-large');
    expect((await post(t, 'auth:signIn', new Blob([JSON.stringify(body)]).stream())).status).toBe(
      413,
    );
    expect((await t.admin('files:put', { body })).data).toBe(1_100_000);
  });

  it('answers GET for reading actions only, and ignores a stale token in public ones', async () => {
    const t = await start();
    const { token } = await join(t);
    expect((await t.call('auth:check', { method: 'GET', token })).status).toBe(200);
    const refused = await t.call('auth:signOut', { method: 'GET', token });
    expect([refused.status, refused.headers.get('allow')]).toEqual([405, 'POST']);
    expect((await signIn(t, 'ada', { token: 'stale', headers: { 'X-Role': 'root' } })).status).toBe(
      200,
    );
  });
});

describe('plain handlers', () => {
  const handlers = {
    closed: (ctx) => (ctx.body = 'secret'),
    open: (ctx) => (ctx.body = [ctx.state.currentUser ?? null, ctx.action.params, ctx.app.name]),
    mine: (ctx) => (ctx.body = ctx.auth.user.username),
    vip: (ctx) => (ctx.body = { rows: [1], count: 1 }),
    admin: (ctx) => (ctx.body = null),
    broken: () => Promise.reject(new Error('password=hush')),
  };
  const Things = pluginOf((app) => {
    app.resource({ name: 'things', actions: handlers });
    app.acl.allow('things', ['open', 'broken']);
    app.acl.allow('things', 'mine', 'loggedIn');
    app.acl.allow('things', 'vip', (ctx) => ctx.state.currentUser.username === 'ada');
    app.acl.registerSnippet({ name: 'pm.things', actions: ['things:admin'] });
    app.acl.allow('authenticators', '*');
  });

  it('are closed until a rule opens them', async () => {
    const t = await start({ plugins: [Things] });
    const [ada, grace] = [await join(t), await join(t, 'grace')];
    const statuses = (action) =>
      Promise.all(
        [undefined, grace.token, ada.token, t.adminKey].map(
          async (token) => (await t.call(action, { token })).status,
        ),
      );
    expect(await statuses('things:closed')).toEqual([401, 403, 403, 403]);
    expect(await statuses('things:mine')).toEqual([401, 200, 200, 401]);
    expect(await statuses('things:vip')).toEqual([401, 403, 200, 401]);
    expect(await statuses('things:admin')).toEqual([401, 403, 403, 204]);
    expect(await statuses('authenticators:list')).toEqual([401, 403, 403, 200]);
    expect((await t.call('things:mine', { token: ada.token })).data).toBe('ada');
    expect(await t.call('things:vip', { token: ada.token })).toMatchObject({
      data: [1],
      meta: { count: 1 },
    });
    expect(
      (await t.call('things:open/7?a[]=1', { token: ada.token, body: { b: 2 } })).data,
    ).toEqual([null, { a: ['1'], filterByTk: '7', values: { b: 2 } }, 'main']);
    const broken = await t.call('things:broken');
    expect([broken.status, broken.code, broken.text.includes('hush')]).toEqual([
      500,
      'auth/internal-error',
      false,
    ]);
  });

  it('get middleware at the place that its tags ask for', async () => {
    const seen = [];
    const note = (name) => (ctx, next) => (
      seen.push([name, ctx.state.currentUser?.username]),
      next()
    );
    const Watch = pluginOf((app) => {
      app.resourceManager.use(note('last'));
      app.resourceManager.use(note('middle'), { after: 'auth', before: 'acl' });
      app.resourceManager.use(note('first'), { before: 'auth' });
    });
    const t = await start({ plugins: [Watch] });
    const { token } = await join(t);
    seen.length = 0;
    await t.call('auth:check', { token });
    expect(seen).toEqual([
      ['first', undefined],
      ['middle', 'ada'],
      ['last', 'ada'],
    ]);
  });
});

it("waits for a handler that gives another library's promise", async () => {
  const t = await start();
  const later = (settle) => ({ then: (...both) => setImmediate(settle, ...both) });
  const declare = (name, handler) =>
    t.app.resourceManager.declare(defineAction({ name, access: 'public', reads: true, handler }));
  declare('later:result', () => later((resolve) => resolve({ answer: 42 })));
  declare('later:failure', () => later((_resolve, reject) => reject(new Error('No'))));
  expect((await t.call('later:result')).data).toEqual({ answer: 42 });
  expect((await t.call('later:failure')).code).toBe('auth/internal-error');
});

describe('in a host', () => {
  it('passes on other requests with their bodies unread and no header of ours', async () => {
    const t = await start({
      mount: (host, app) =>
        host.use(app.middleware()).use(async (ctx) => (ctx.body = await text(ctx.req))),
    });
    for (const path of ['/upload', '/api/orders:create', '/api/users', '/auth/google/callback']) {
      const response = await fetch(t.url + path, { method: 'POST', body: '{not json' });
      expect([await response.text(), response.headers.get('cache-control')]).toEqual([
        '{not json',
        null,
      ]);
    }
  });

  it.each([
    ['after a body parser', { mount: (host, app) => host.use(bodyParser()).use(app.middleware()) }],
    [
      'before a body parser',
      { mount: (host, app) => host.use(app.middleware()).use(bodyParser()) },
    ],
    ['under a path prefix', { basePath: '/id' }],
    ['behind a proxy that cuts the prefix', { publicUrl: 'https://example.com/id' }],
  ])('works %s', async (_name, options) => {
    const t = await start(options);
    const { token } = await join(t);
    expect(
      (await t.call('auth:signIn', { body: { account: 'a\0', password: PASSWORD } })).status,
    ).toBe(400);
    expect((await fetch(`${t.url}/auth/default/.well-known/jwks.json`)).status).toBe(200);
    expect((await t.call('auth:signOut', { token })).status).toBe(200);
  });

  it('guards routes by tenant, claims, age and second factor', async () => {
    const guards = {};
    const mount = (host, app) => {
      const router = new Router().get(
        '/:name',
        (ctx, next) => app.requireUser(guards[ctx.params.name])(ctx, next),
        (ctx) => (ctx.body = ctx.state.currentUser),
      );
      host.use(app.middleware()).use(router.routes());
    };
    const t = await start({ mount });
    const tenantId = await passwordTenant(t);
    Object.assign(guards, {
      one: { tenant: tenantId },
      list: { tenant: [tenantId, 'default'] },
      any: { tenant: '*' },
    });
    Object.assign(guards, {
      editors: { claims: { roles: 'editor' } },
      recent: { maxAge: 60 },
      mfa: { mfa: true },
    });
    await t.addAuthenticator(
      { name: 'basic', authType: 'Email/Password', options: { public: { allowSignUp: true } } },
      'console',
    );
    const [ada, other, administrator] = [
      await join(t),
      await join(t, 'ada', { tenantId }),
      await join(t, 'ada', { tenantId: 'console' }),
    ];
    const get = async (name, { token }) => {
      const response = await fetch(`${t.url}/${name}`, {
        headers: token ? { Authorization: `Bearer ${token}` } : {},
      });
      return (await response.json()).errors?.[0].code ?? 'ok';
    };
    const wrong = 'auth/mismatching-tenant-id';
    const ofAll = (name) => Promise.all([ada, other, administrator].map((who) => get(name, who)));
    expect(await get('plain', {})).toBe('EMPTY_TOKEN');
    expect(await ofAll('plain')).toEqual(['ok', wrong, wrong]);
    expect(await ofAll('one')).toEqual([wrong, 'ok', wrong]);
    expect(await ofAll('list')).toEqual(['ok', 'ok', wrong]);
    expect(await ofAll('any')).toEqual(['ok', 'ok', wrong]);
    expect(await get('mfa', ada)).toBe('auth/second-factor-required');
    expect(await get('editors', ada)).toBe('auth/insufficient-permission');
    await updateUser(t, ada.user, { customClaims: { roles: ['author', 'editor'] } });
    expect(await get('editors', (await signIn(t)).data)).toBe('ok');
    expect(await get('recent', ada)).toBe('ok');
    t.clock.advance({ seconds: 61 });
    expect(await get('recent', ada)).toBe('auth/requires-recent-login');
  });
});

it("answers any preflight, and holds the real request to its tenant's domains", async () => {
  const t = await start();
  const tenantId = await passwordTenant(t, { authorizedDomains: ['Shop.Example'] });
  const headers = { Origin: 'https://shop.example' };
  const preflight = await t.call('auth:signIn', {
    method: 'OPTIONS',
    headers: { ...headers, 'Access-Control-Request-Headers': 'x-tenant' },
  });
  expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([
    204,
    'x-tenant',
  ]);
  const outcome = async (options) => {
    const reply = await signIn(t, 'ada', { headers, ...options });
    return [reply.code, reply.headers.get('access-control-allow-origin')];
  };
  expect(await outcome({ tenantId })).toEqual(['auth/invalid-credential', 'https://shop.example']);
  expect(await outcome({})).toEqual(['auth/unauthorized-domain', null]);
  expect(await outcome({ tenantId, headers: { Origin: 'null' } })).toEqual([
    'auth/unauthorized-domain',
    null,
  ]);
});

it("describes each open action, a plugin's too, in the OpenAPI document", async () => {
  const note = defineAction({
    name: 'notes:add',
    summary: 'Adds.',
    access: 'loggedIn',
    body: z.object({ text: z.string() }),
    handler() {},
  });
  const t = await start({ plugins: [pluginOf((app) => app.resourceManager.declare(note))] });
  const { paths, servers } = await (await fetch(`${t.url}/api/openapi.json`)).json();
  expect(servers).toEqual([{ url: `${t.url}/api` }]);
  expect(Object.keys(paths).sort()).toEqual(
    t.app.resourceManager
      .listActions()
      .map(({ name }) => `/${name}`)
      .sort(),
  );
  expect(paths['/notes:add']).toEqual({
    post: expect.objectContaining({ summary: 'Adds.', security: [{ token: [] }] }),
  });
  expect(paths['/notes:add'].post.requestBody.content['application/json'].schema.required).toEqual([
    'text',
  ]);
  expect(paths['/authenticators:get'].get.parameters.map(({ name }) => name)).toEqual([
    'tenantId',
    'filterByTk',
  ]);
});
