/** The same calls for both resolvers. */
export const wiringFor = (createResolver) => (options) => ({
  hasProperties: true,
  wire(graph) {
    const app = createResolver(options);
    for (const { name, type, lifetime, needs, properties } of graph) {
      app.register(name).as(type);
      if (lifetime === 'singleton') app.asSingleton();
      if (lifetime === 'scoped') app.asScoped();
      if (needs.length && !options?.autowired) {
        app.withConstructor();
        for (const need of needs) app.param().ref(need);
      }
      for (const key of properties) app.withProperties().prop(key).ref(key);
    }
    return app;
  },
  get: (app, name) => app.resolve(name),
  request(app, [a, b, c], request) {
    const scope = app.create();
    scope.register('request').instance(request);
    const services = [scope.resolve(a.name), scope.resolve(b.name), scope.resolve(c.name)];
    scope.dispose();
    return services;
  },
  async(app, name, connect) {
    app.register('connection').asFunction(connect);
    return () => app.resolveAsync(name);
  },
});
