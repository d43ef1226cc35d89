import 'reflect-metadata';
import { container, inject, injectable, Lifecycle } from 'tsyringe';

const LIFECYCLES = {
  transient: Lifecycle.Transient,
  singleton: Lifecycle.Singleton,
  scoped: Lifecycle.ContainerScoped,
};

export default () => ({
  prepare({ type, needs }) {
    Reflect.defineMetadata('design:paramtypes', Array(needs.length).fill(Object), type);
    for (const [index, need] of needs.entries()) inject(need)(type, undefined, index);
    injectable()(type);
  },
  wire(graph) {
    const app = container.createChildContainer();
    for (const { name, type, lifetime } of graph) {
      app.register(name, { useClass: type }, { lifecycle: LIFECYCLES[lifetime] });
    }
    return app;
  },
  get: (app, name) => app.resolve(name),
  request(app, graph, request) {
    const scope = app.createChildContainer().register('request', { useValue: request });
    const services = graph.map(({ name }) => scope.resolve(name));
    scope.dispose();
    return services;
  },
});
