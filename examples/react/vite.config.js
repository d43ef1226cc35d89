import { defaultClientConditions } from 'vite';

export default {
  // A linked fluent-di would load the React of its own folder. `dedupe` prevents that, but only in
  // ES modules, and Vitest would take the CommonJS build without these conditions.
  resolve: { dedupe: ['react'], conditions: defaultClientConditions },
  test: { environment: 'jsdom' },
};
