import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { projectWith } from '../support/files.js';

const bundle = (contents, platform) =>
  buildSync({
    stdin: { contents, resolveDir: projectWith({}) },
    bundle: true,
    write: false,
    platform,
    format: 'iife',
    logLevel: 'silent',
  }).outputFiles[0].text;

describe('bundling the package', () => {
  it('needs nothing of Node for the main, config and inspect entries', () => {
    const code = bundle(
      `import di from 'fluent-di';
      import { configure } from 'fluent-di/config';
      import { graph } from 'fluent-di/inspect';
      out.order = graph(configure(di, { values: { a: 1 } })).order.join() + di.resolve('a');`,
      'neutral',
    );
    const out = {};
    runInNewContext(code, { out });
    expect(out.order).to.equal('a1');
  });

  it('includes one copy for import and require', () => {
    for (const platform of ['browser', 'node']) {
      const out = {};
      const source = `import di from 'fluent-di';
        di.register('a').instance(1);
        require('fluent-di').debug = true;
        out.same = [di.debug, require('fluent-di').contains('a')];`;
      runInNewContext(bundle(source, platform), { out });
      expect([...out.same], platform).to.deep.equal([true, true]);
    }
  });
});
