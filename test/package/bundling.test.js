import { execFileSync } from 'node:child_process';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import di4js from 'di4js';
import { buildSync } from 'esbuild';
import * as named from 'fluent-di';
import { projectWith } from '../support/files.js';

const bundle = (contents, platform, options) =>
  buildSync({
    stdin: { contents, resolveDir: projectWith({}) },
    bundle: true,
    write: false,
    platform,
    format: 'iife',
    logLevel: 'silent',
    ...options,
  }).outputFiles[0].text;

describe('bundling the package', () => {
  it('needs no Node built-in for the main, config and inspect entries', () => {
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

  it('needs only node:async_hooks for the http entry, and not the core', () => {
    const options = { format: 'esm', external: ['node:async_hooks'] };
    const code = bundle("export * from 'fluent-di/http';", 'neutral', options);
    expect(code.match(/^import .*/gm)).to.deep.equal([
      'import { AsyncLocalStorage } from "node:async_hooks";',
    ]);
    expect(code).not.to.include('withConstructor');
  });

  it("has di4js's named imports, in a bundle and under Node", () => {
    const source = `import * as di from 'fluent-di';
      import { register, resolve } from 'fluent-di';
      di.autowired(true);
      register('hp').instance(42).register('engine').as(function (hp) { this.hp = hp; });
      console.log(resolve('engine').hp, di.default.contains('hp'), di.version === di.default.version);`;
    for (const code of [source, bundle(source, 'browser'), bundle(source, 'node')]) {
      const cwd = projectWith({ 'main.js': code });
      expect(`${execFileSync(process.execPath, ['main.js'], { cwd })}`).to.equal('42 true true\n');
    }
    const methods = Object.keys(di4js).filter((name) => typeof di4js[name] === 'function');
    expect(Object.keys(named)).to.include.members(methods);
  });

  it("leaves di4js's named exports and the default resolver out of a bundle that imports only createResolver", () => {
    const code = bundle("import { createResolver } from 'fluent-di'; createResolver();", 'browser');
    expect(code).to.include('withConstructor').and.not.include('getDefaultDependencyResolver');
  });

  it('includes one copy of the library when it is loaded by both import and require', () => {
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

describe('an application that is wired by lists', () => {
  const application = `
    const URL = token('url');
    class Db { constructor(address, size) { this.text = address + size; } }
    class Users { constructor(database, { greeting }, later) { this.text = greeting + database.text + later().text; } }
    out.text = createResolver()
      .register(URL).instance('memory:')
      .register('greeting').instance('hi ')
      .register(Db, [URL, value(4)])
      .register(Users, [Db, '$services', lazy(Db)])
      .decorate(Users, (inner, address) => ({ text: inner.text + address }), [URL])
      .resolve(Users).text;`;
  const names = '{ createResolver, lazy, token, value }';
  for (const head of [
    `import ${names} from 'fluent-di';`,
    `const ${names} = require('fluent-di');`,
  ]) {
    it(`runs minified, without the plugin: ${head}`, () => {
      const out = {};
      const code = bundle(head + application, 'browser', { minify: true });
      runInNewContext(code, { out });
      expect([out.text, code.includes('database')]).to.deep.equal([
        'hi memory:4memory:4memory:',
        false,
      ]);
    });
  }
});

describe('the size of a bundle, minified and gzipped', () => {
  const sizeOf = (source) =>
    gzipSync(bundle(source, 'browser', { minify: true, format: 'esm' }), { level: 9 }).length;

  it('stays within 36 KB for createResolver', () => {
    expect(sizeOf("export { createResolver } from 'fluent-di';")).to.be.within(1024, 36 * 1024);
  });

  it('stays within 4.5 KB for the React binding, which has neither resolver in it', () => {
    const options = { minify: true, format: 'esm', external: ['react'] };
    const code = bundle("export * from 'fluent-di/react';", 'browser', options);
    expect(gzipSync(code, { level: 9 }).length).to.be.within(1024, 4.5 * 1024);
  });

  it('stays within 11.5 KB for the whole lite entry', () => {
    expect(sizeOf("export * from 'fluent-di/lite';")).to.be.within(1024, 11.5 * 1024);
  });
});
