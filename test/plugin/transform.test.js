import { expect } from 'chai';
import { transformSync } from 'esbuild';
import { createResolver } from '../../src/index.ts';
import { esbuild } from '../../src/tools/plugin/index.ts';
import { loadPeers } from '../../src/tools/plugin/peers.ts';
import { transform } from '../../src/tools/plugin/transform.ts';
import { compile } from '../support/compilers.js';
import { projectWith } from '../support/files.js';
import { fails } from '../support/helpers.js';

const recorded = (code, id) => transform(loadPeers(), code, id)?.code;

/** Records, minifies and runs a module. */
function exportsOf(source, loader = 'tsx') {
  const { code } = transformSync(recorded(source, `file.${loader}?query`), {
    loader,
    minify: true,
    format: 'cjs',
  });
  const module = { exports: {} };
  new Function('module', 'exports', 'app', code.replace(/^#!.*/, ''))(
    module,
    module.exports,
    createResolver(),
  );
  return module.exports;
}

describe('the bundler plugin', () => {
  const cases = {
    'an anonymous default function': 'export default function (alpha, beta) {}\n[1].at(0)',
    'a default arrow': 'export default async (alpha, beta) => <b>é🏰</b>',
    'a function used before its place':
      '#!/bin/node\n"use strict"\nconst names = app.dependenciesOf(f); export default [...names, f]; function f(alpha, beta) {}',
    overloads: 'function f(x: 1): void; function f(alpha: any, beta?: any) {} export default f',
    'a cast function after wide characters':
      '"🏰é"; let a, f = ((alpha, { beta, [a]: c, ...d }) => {}) satisfies Function; export default f',
    'an assigned function': 'const o = {}; o.f = function (alpha, beta) {}; export default o.f',
    'an inline function in a nested call':
      'export default (() => [...app?.dependenciesOf((alpha,beta)=>class{constructor(x){}}), () => {}])()',
    'a class in a function':
      'export default (() => class { static s(x) {} set v(x) {} #p(x) {} constructor(alpha, beta) {} })()',
    'an abstract class with an overload':
      'abstract class A { abstract m(x): void; constructor(x: 1); constructor(private alpha, beta = 1) {} } export default class extends A {}',
  };
  for (const [title, source] of Object.entries(cases)) {
    it(`records the parameter names of ${title} @evaluates`, () => {
      expect(createResolver().dependenciesOf(exportsOf(source).default)).to.deep.equal([
        'alpha',
        'beta',
      ]);
    });
  }

  it('records plain JavaScript, keeps parameter positions and function names, and adds no enumerable key @evaluates', () => {
    const {
      f,
      C,
      default: anonymous,
    } = exportsOf(
      'export const f = ([x] = [], alpha) => alpha; export class C { constructor(alpha) {} } export default (alpha) => 0',
      'js',
    );
    expect(createResolver().register('alpha').instance(1).invoke(f)).to.equal(1);
    expect([anonymous.name, Object.keys(f), Object.keys(C)]).to.deep.equal(['default', [], []]);
  });

  it('does not give an overriding method the parameter names of its base method @evaluates', () => {
    const { B } = exportsOf(
      'class A { set(alpha) {} } export class B extends A { set(...all) {} }',
    );
    const app = createResolver()
      .register('b')
      .as(B)
      .withProperties()
      .func('set')
      .param('alpha')
      .val(1);
    fails(() => app.resolve('b'), 'ERR_UNKNOWN_MEMBER');
  });

  it('adds no reference to a function, and records no function that is only called', () => {
    const source = `'use strict'; function secret(key) { return key; } const called = (x) => x;
      export const load = async (context) => [secret, called(1)]; export function act(form) { 'use server'; }`;
    const code = recorded(source, 'page.js');
    const mentions = (text) => text.match(/\b(secret|called|load|act)\b/g);
    expect(mentions(code)).to.deep.equal(mentions(source));
    expect(code.match(/(?<=Params:)[^"]+/g)).to.deep.equal(['(key)', '(context)', '(form)']);
    expect(code).to.match(/\{ 'use server';/);
  });

  it('does not mistake the record of an inlined function for that of the outer function', () => {
    const inlined = () => Reflect.get(globalThis, '__fluentDiParams:(other)');
    const app = createResolver();
    const keyed = ({ alpha }) => [alpha, Reflect.get(globalThis, '__fluentDiParams:(other)')];
    expect([app.dependenciesOf(inlined), app.dependenciesOf(keyed)]).to.deep.equal([[], ['alpha']]);
  });

  it('does not change a file that is already recorded, does not parse, is no script or has no parameters', () => {
    const once = recorded('export function f(a) {}', 'a.js');
    const files = [
      [once, 'a.js'],
      ['function (', 'a.js'],
      ['function f(a) {}', 'a.css'],
      ['export class A {}; f(() => 1); export { A as B }', 'a.ts'],
    ];
    expect(files.map((file) => recorded(...file))).to.deep.equal(Array(4).fill(undefined));
  });

  it('produces TypeScript that still type-checks', () => {
    const source = `class A { constructor(readonly a: 1) {} m(x: 1) { return x; } }
      export class B extends A { constructor(b: 1) { super(b); } }
      export const f: (n: number) => number = (n) => n;`;
    const compilerOptions = {
      strict: true,
      noImplicitOverride: true,
      noEmit: true,
      target: 'es2022',
      types: [],
    };
    const project = projectWith({
      'a.ts': recorded(source, 'a.ts'),
      'tsconfig.json': JSON.stringify({ compilerOptions }),
    });
    expect(compile('typescript', project)).to.equal('');
  });

  it('throws a helpful error for missing peer packages, an old Node or an unknown option', () => {
    const failing = (code) => (name) => {
      if (name !== 'magic-string')
        throw Object.assign(new Error(`Cannot find module '${name}'`), { code });
    };
    fails(() => loadPeers(failing('MODULE_NOT_FOUND')), 'ERR_LOAD', {
      message: 'npm install --save-dev unplugin oxc-parser',
    });
    fails(() => loadPeers(failing('ERR_REQUIRE_ESM')), 'ERR_LOAD', { message: '20.19' });
    expect(() => loadPeers(failing('OTHER'))).to.throw('unplugin');
    fails(() => esbuild({ includes: [] }), 'ERR_INVALID_ARGUMENT', { message: "mean 'include'" });
  });
});
