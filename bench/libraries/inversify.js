import 'reflect-metadata';
import { Container, decorate, inject, injectable } from 'inversify';

export default (options) => ({
  hasProperties: true,
  prepare({ type, needs, properties }) {
    for (const [index, need] of needs.entries()) decorate(inject(need), type, index);
    for (const key of properties) decorate(inject(key), type, key);
    decorate(injectable(), type);
  },
  wire(graph) {
    const app = new Container(options);
    for (const { name, type, lifetime } of graph) {
      if (lifetime === 'singleton') app.bind(name).to(type).inSingletonScope();
      if (lifetime === 'transient') app.bind(name).to(type).inTransientScope();
    }
    return app;
  },
  get: (app, name) => app.get(name),
  // It has no lifetime per child, so the services are bound in the child.
  request(app, graph, request) {
    const scope = new Container({ ...options, parent: app });
    scope.bind('request').toConstantValue(request);
    for (const { name, type } of graph) scope.bind(name).to(type).inSingletonScope();
    const services = graph.map(({ name }) => scope.get(name));
    scope.unbindAll();
    return services;
  },
  async(app, name, connect) {
    app.bind('connection').toDynamicValue(connect);
    return () => app.getAsync(name);
  },
});
