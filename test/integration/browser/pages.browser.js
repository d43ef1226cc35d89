import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect } from 'chai';
import { createResolver } from '../../../dist/index.node.js';
import { graph, toMermaid } from '../../../dist/inspect.node.js';
import { vite } from '../../../dist/plugin.node.js';
import { projectWith } from '../../support/files.js';
import { HOSTILE_NAMES } from '../../support/hostile-names.js';
import { BUNDLERS, EXPECTED } from '../tool-chains/bundlers.js';
import { launch, visit } from './browser.js';

/** Resolves often enough for the name to be compiled. */
const program = (options = '') => `
  const app = di.createResolver({ autowired: true, ${options} }).register('hp').instance(42);
  app.register('engine').as(class { constructor(hp) { this.hp = hp; } });
  for (let round = 0; round < 1000; round++) app.resolve('engine');
  console.log(app.resolve('engine').hp + ' ' + di.register('a').instance('default').resolve('a'));`;

const scripts = (...paths) => paths.map((path) => `<script src="/${path}"></script>`).join('');

describe('in Chromium', function () {
  this.timeout(120_000);
  let browser;
  before(async () => {
    browser = await launch();
  });
  after(() => browser?.close());

  const logOf = (files, headers) => visit(browser, files, (_, log) => log, headers);

  it('the script build sets the global di', async () => {
    const files = { 'index.html': scripts('dist/fluent-di.min.js', 'app.js'), 'app.js': program() };
    expect(await logOf(files)).to.deep.equal(['42 default']);
  });

  it('the script build is an anonymous AMD module under RequireJS', async () => {
    const files = {
      'index.html': scripts('test/integration/node_modules/requirejs/require.js', 'app.js'),
      'app.js': `require.config({ paths: { any: '/dist/fluent-di.min' } });
        require(['any'], (di) => { ${program()} console.log('di' in window); });`,
    };
    expect(await logOf(files)).to.deep.equal(['42 default', 'false']);
  });

  it('the ES modules load without a bundler', async () => {
    const files = {
      'index.html': '<script type="module" src="/app.js"></script>',
      'app.js': `import di from '/dist/index.js';
        import { configure } from '/dist/config.js';
        import { graph } from '/dist/inspect.js';
        ${program()} console.log(graph(configure(di, { values: { b: 1 } })).order.join());`,
    };
    expect(await logOf(files)).to.deep.equal(['42 default', 'a,b']);
  });

  it('a strict CSP reports no violation by default, and resolving still works when it blocks codegen: true', async () => {
    const under = (options) =>
      logOf(
        {
          'index.html': scripts('watch.js', 'dist/fluent-di.min.js', 'app.js'),
          'watch.js':
            "addEventListener('securitypolicyviolation', () => console.log('violation'));",
          'app.js': program(options),
        },
        { 'content-security-policy': "default-src 'none'; script-src 'self'; img-src 'self'" },
      );
    expect(await under('')).to.deep.equal(['42 default']);
    expect(await under('codegen: true')).to.include.members(['42 default', 'violation']);
  });

  it('fluent-di/lite loads as one file under a strict CSP', async () => {
    const files = {
      'index.html': '<script type="module" src="/app.js"></script>',
      'app.js': `import { createResolver, value } from '/dist/lite.js';
        addEventListener('securitypolicyviolation', () => console.log('violation'));
        const app = createResolver().register('n').asFunction(async (n) => n, [value(42)]).asSingleton().onDispose((n) => console.log(n));
        for (let round = 0; round < 1000; round++) await app.resolveAsync('n');
        await app.disposeAsync();
        console.log(performance.getEntriesByType('resource').filter(({ name }) => name.includes('/dist/')).length);`,
    };
    const policy = "default-src 'none'; script-src 'self'; img-src 'self'";
    expect(await logOf(files, { 'content-security-policy': policy })).to.deep.equal(['42', '1']);
  });

  it("the README's page runs", async () => {
    const [, html] = /```html\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'));
    const files = { 'index.html': html, 'fluent-di.min.js': readFileSync('dist/fluent-di.min.js') };
    expect(await logOf(files)).to.deep.equal(['hello']);
  });

  it('a minified bundle made with the plugin runs', async () => {
    const { code } = await BUNDLERS.vite([vite()]);
    expect(await logOf({ 'index.html': scripts('app.js'), 'app.js': code })).to.deep.equal([
      EXPECTED,
    ]);
  });

  describe('hostile service names are shown as plain text', () => {
    const names = HOSTILE_NAMES.map(([name]) => name);
    const shown = HOSTILE_NAMES.map(([, text]) => text);

    it('in a Mermaid diagram', async () => {
      const app = createResolver().register('top').asAlias('top');
      for (const name of names)
        app.register(name).as(Object).withConstructor().param().refLazy('top');
      const files = {
        'index.html': scripts('test/integration/node_modules/mermaid/dist/mermaid.min.js'),
      };
      const labels = await visit(browser, files, (page) =>
        page.evaluate(
          async (source) => {
            document.body.innerHTML = (await window.mermaid.render('g', source)).svg;
            return [...document.querySelectorAll('.node .nodeLabel')].map(
              (label) => label.textContent,
            );
          },
          toMermaid(graph(app)),
        ),
      );
      expect(labels).to.have.members([
        'topalias, cycle',
        ...shown.map((text) => `${text}transient`),
      ]);
    });

    it("in the command's SVG, where each name fits its box", async () => {
      const cwd = projectWith({
        'app.js': `import di from 'fluent-di'; for (const name of ${JSON.stringify(names)}) di.register(name).instance(1); export default di;`,
      });
      const args = [resolve('dist/cli.cjs'), 'graph', 'app.js', '--format', 'svg'];
      const files = { 'graph.svg': spawnSync(process.execPath, args, { cwd }).stdout };
      const labels = await visit(browser, files, (page) =>
        page.evaluate(() =>
          [...document.querySelectorAll('rect[rx] + text')].map((text) => [
            text.textContent,
            text.getBBox().width < text.previousElementSibling.getBBox().width,
          ]),
        ),
      );
      expect(labels).to.deep.equal(shown.map((text) => [text, true]));
    });
  });
});
