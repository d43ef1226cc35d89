import { asClass, asValue, createContainer } from 'awilix';

export default () => ({
  wire(graph) {
    const app = createContainer({ injectionMode: 'CLASSIC' });
    for (const { name, type, lifetime } of graph) app.register(name, asClass(type)[lifetime]());
    return app;
  },
  get: (app, name) => app.resolve(name),
  request(app, graph, request) {
    const scope = app.createScope().register('request', asValue(request));
    const services = graph.map(({ name }) => scope.resolve(name));
    scope.dispose();
    return services;
  },
});
