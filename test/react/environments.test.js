// Testing Library's synchronous render(), and a React that is too old. Each runs in a process of its own.

import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import { buildSync } from 'esbuild';

/** Runs a script in React's development build, and gives the lines that it prints. */
function run(script, alias = {}) {
  const { outputFiles } = buildSync({
    stdin: { contents: script, resolveDir: 'src' },
    bundle: true,
    write: false,
    platform: 'node',
    packages: 'external',
    alias,
  });
  const options = { input: outputFiles[0].text, env: { ...process.env, NODE_ENV: 'development' } };
  return String(execFileSync(process.execPath, options)).trim().split('\n');
}

describe("Testing Library's render()", () => {
  const CASES = {
    'a ready service, and then a thrown promise': `
      render(provided(h(() => useService('ready') + wait())));`,
    'the same in a Scope': `
      render(provided(h(Scope, null, h(() => useService('ready') + wait()))));`,
    'an async service': `
      render(provided(h(() => useService('slow') + 'done')));`,
    'a service that has loaded earlier, and then a thrown promise': `
      const { rerender } = await act(async () => render(provided(h(() => useService('slow')))));
      await screen.findByText('service');
      rerender(provided(h(() => useService('slow') + wait())));`,
  };
  for (const [title, steps] of Object.entries(CASES)) {
    it(`loads a component that reads ${title}, with one build`, () => {
      const lines = run(`
        const { window } = new (require('jsdom').JSDOM)();
        Object.assign(globalThis, { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true });
        globalThis.navigator ??= window.navigator;
        const { act, render, screen } = require('@testing-library/react');
        const { createElement: h, Suspense } = require('react');
        const { ResolverProvider, Scope, useService } = require('./react/index.ts');
        const build = () => (console.log('built'), 'service ');
        const later = (then) => new Promise((done) => setTimeout(done, 10)).then(then);
        const app = require('./lite/index.ts').createResolver()
          .register('ready').asFunction(build).asScoped()
          .register('slow').asFunction(() => later(build)).asScoped();
        const provided = (child) => h(ResolverProvider, { resolver: app }, h(Suspense, null, child));
        let data, loading;
        function wait() {
          if (!data) throw (loading ??= later(() => { data = 'done'; }));
          return data;
        }
        (async () => {
          ${steps}
          console.log((await screen.findByText(/done/, {}, { timeout: 5000 })).textContent);
        })();`);
      expect(lines).to.deep.equal(['built', 'service done']);
    });
  }
});

describe('React 18', () => {
  it('is refused with the version that is needed', () => {
    const script = `
      import { createResolver } from './lite/index.ts';
      import { ResolverProvider } from './react/index.ts';
      try {
        ResolverProvider({ resolver: createResolver() });
      } catch (error) {
        console.log(error.message);
      }`;
    expect(run(script, { react: 'react-18' })).to.deep.equal([
      'ResolverProvider() needs React 19.2 or later, not 18.3.1.',
    ]);
  });
});
