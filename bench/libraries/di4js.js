import di from 'di4js';

function register(app, { name, type, lifetime, needs, properties }) {
  app.register(name).as(type);
  if (lifetime !== 'transient') app.asSingleton();
  app.withConstructor();
  for (const need of needs) app.param().ref(need);
  for (const key of properties) app.withProperties().prop(key).ref(key);
  return app;
}

export default () => ({
  es5: true,
  hasProperties: true,
  wire: (graph) =>
    graph
      .filter(({ lifetime }) => lifetime !== 'scoped')
      .reduce(register, new di.DependencyResolver()),
  get: (app, name) => app.resolve(name),
  // It has no scoped lifetime, so the services are singletons of the child.
  request(app, graph, request) {
    const scope = graph.reduce(register, app.create().register('request').instance(request));
    const services = graph.map(({ name }) => scope.resolve(name));
    scope.dispose();
    return services;
  },
});
