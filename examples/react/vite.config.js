export default {
  // fluent-di is linked here, and would otherwise find the React of its own folder.
  resolve: { dedupe: ['react'] },
  test: { environment: 'jsdom', server: { deps: { inline: [/fluent-di|dist\/react/] } } },
};
