import { createInjector, Scope } from 'typed-inject';

const SCOPES = { transient: Scope.Transient, singleton: Scope.Singleton, scoped: Scope.Singleton };

const provide = (injector, { name, type, lifetime }) =>
  injector.provideClass(name, type, SCOPES[lifetime]);

export default () => ({
  // Its look-ups walk a list of all providers, so one injector for all graphs would be unfair.
  containerPerGraph: true,
  prepare({ type, needs }) {
    type.inject = needs;
  },
  wire: (graph) =>
    graph.filter(({ lifetime }) => lifetime !== 'scoped').reduce(provide, createInjector()),
  get: (app, name) => app.resolve(name),
  request(app, graph, request) {
    const first = app.provideValue('request', request);
    const scope = graph.reduce(provide, first);
    const services = graph.map(({ name }) => scope.resolve(name));
    first.dispose();
    return services;
  },
});
