import { once } from 'node:events';
import { createResolver } from 'fluent-di';
import { loadConfig, loadDirectory } from 'fluent-di/node';
import { routes } from './routes.js';

// The store is a parameter so that it opens before the server listens, and closes after it stops.
async function listen(routes, settings, store) {
  const server = routes.listen(settings.port, '127.0.0.1');
  await once(server, 'listening');
  return Object.assign(server, { store });
}

const close = (server) => new Promise((done) => server.close(done));

export default async function wire() {
  const app = createResolver({ autowired: true });
  await loadConfig(app, new URL('settings.json', import.meta.url));
  await loadDirectory(app, new URL('services', import.meta.url), { lifetime: 'scoped' });
  // biome-ignore format: one registration a line
  return app
    .register('request').fromScope()
    .register('routes').asFunction(routes).asSingleton()
    .register('server').asFunction(listen).eager().onDispose(close);
}
