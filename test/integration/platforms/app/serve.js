// Serves the handlers at /{way}/{name}, where `way` selects the adapter. The way `ledger` reports
// whether a request's scope was committed and disposed.

import { createResolver } from 'fluent-di';
import { currentScope, fetchScope, honoScope, scopeOf, waitUntil } from 'fluent-di/http';
import { Hono } from 'hono';
import { HANDLERS } from './handlers.js';

export function application(platform) {
  // Next.js bundles each route separately, so several copies of the library share this state.
  globalThis.shared ??= {
    ledger: {},
    app: createResolver()
      .register('entry')
      .asFunction(
        ({ headers }) => ({ id: headers.get('x-id'), committed: false, closed: 0, faults: [] }),
        ['request'],
      )
      .asScoped()
      .onCommit(async (entry) => {
        await new Promise((done) => setTimeout(done, 20));
        if (entry.id.includes('refused')) throw new Error('the commit is refused');
        entry.committed = true;
      })
      .onDispose(async (entry) => {
        entry.closing = true;
        await new Promise((done) => setTimeout(done, 100));
        entry.closed++;
        if (entry.id.includes('stuck')) throw new Error('the disposer is stuck');
      }),
  };
  const { app, ledger } = globalThis.shared;

  function answer(request, rest, more) {
    const name = new URL(request.url).pathname.split('/').at(-1);
    const kit = { ...platform, upstream: request.headers.get('x-upstream'), rest, ...more };
    return HANDLERS[name](request, kit);
  }
  const bare = (request, ...rest) => answer(request, rest, { check() {}, waitUntil() {} });
  function scoped(request, ...rest) {
    const scope = scopeOf(request);
    const entry = scope.resolve('entry');
    ledger[entry.id] = entry;
    function check() {
      if (entry.closing) entry.faults.push('used after its end');
      if (currentScope() !== scope) entry.faults.push('not current');
    }
    return answer(request, rest, { check, waitUntil });
  }
  const onHono = (middleware, handler) =>
    new Hono()
      .use(middleware)
      .onError((_, context) => context.text('failed', 500))
      .all('*', (context) => handler(context.req.raw, context.env)).fetch;

  const ways = {
    bare,
    fetchScope: fetchScope(app, scoped),
    hono: onHono((_, next) => next(), bare),
    honoScope: onHono(honoScope(app), scoped),
    ledger: (request) => Response.json(ledger[request.headers.get('x-id')] ?? null),
  };
  return (request, ...rest) =>
    ways[new URL(request.url).pathname.split('/').at(-2)](request, ...rest);
}
