import { Container } from '@inferdi/inferdi';

export default () => ({
  wire(graph) {
    const app = new Container({ strict: false });
    for (const { name, type, lifetime, needs } of graph)
      app.registerClass(name, type, needs, lifetime);
    return app;
  },
  get: (app, name) => app.get(name),
  request(app, [a, b, c], request) {
    const scope = app.createScope();
    scope.registerValue('request', request);
    const services = [scope.get(a.name), scope.get(b.name), scope.get(c.name)];
    scope[Symbol.dispose]();
    return services;
  },
});
