// The request that an adapter's callbacks get, where the program has the web's types.

import { createResolver } from 'fluent-di';
import { fetchScope, honoScope } from 'fluent-di/http';
import { exactly } from '../cases/fixtures.js';

const app = createResolver();
interface Routed extends Request {
  route: string;
}
honoScope(app, { setup: (_, request) => exactly<Request>()(request) });
honoScope(app, { setup: (_, request: Routed, context) => context.get(request.route) });
fetchScope(app, (_: Routed) => new Response(), { setup: (_, request) => request.route });
// @ts-expect-error this is the web's request, and not Hono's
honoScope(app, { setup: (_, request) => request.header('x') });
// @ts-expect-error onError gets the web's request too
honoScope(app, { onError: (_, request) => request.header('x') });
// @ts-expect-error commitIf under fetchScope gets the web's request too
fetchScope(app, () => new Response(), { commitIf: (_, request) => request.header('x') });
