// The faults that the four graph rules must find, and the source text that each report must cover.

import { expect } from 'chai';
import { GRAPH_RULES, lintable, summaryOf } from './linting.js';

const HEAD = `import { createResolver, DependencyResolver, lazy, optional, tagged, token, value } from 'fluent-di';
import { currentScope, honoScope, requestScope, runInScope, scopeOf, unitOfWork } from 'fluent-di/http';
import { A, B, C, Db } from './classes.js';
`;
const APP = `${HEAD}export const app = createResolver();\n`;
const CLASSES =
  'export class A {} export class B {} export class C {} export class Db { async open() {} }';
const USER = "import { app } from './app.js'; import { A, B, C, Db } from './classes.js';\n";

function reportsFor(files, options) {
  const all = typeof files === 'string' ? { 'app.js': APP + files } : files;
  return lintable({ 'classes.js': CLASSES, ...all }, { rules: GRAPH_RULES, ...options }).lintAll();
}

function finds(rule, cases) {
  describe(rule, () => {
    for (const [title, [files, ...places]] of Object.entries(cases)) {
      it(`reports ${title}`, () => {
        const expected = places.map(
          (each) => `${rule} ${/^\S+\.[cjt]\w+ /.test(each) ? '' : 'app.js '}${each}`,
        );
        expect(summaryOf(reportsFor(files))).to.deep.equal(expected);
      });
    }
  });
}

finds('no-unregistered', {
  'a class in a list': ['app.register(A, [B]);', 'B'],
  'a token in a list': ["const URL_ = token('url'); app.register(A, [URL_]);", 'URL_'],
  'a string in a list': ["app.register('a').as(A, ['db']);", "'db'"],
  'a symbol': ["app.register(Symbol.for('a')).as(A, [Symbol.for('b')]);", "Symbol.for('b')"],
  'a lazy name': ['app.register(A, [lazy(B)]);', 'B'],
  'a name in a unit of work': ['app.register(A, [unitOfWork(B)]).asSingleton();', 'B'],
  'a name in the long chain': ['app.register(A).withConstructor().param().ref(B);', 'B'],
  "a property's name": ["app.register(A).withProperties().prop('b').ref(B);", 'B'],
  'a name in compose()': [
    'app.register(A).withConstructor().param().compose(({ ref }) => ({ b: ref(B) }));',
    'B',
  ],
  "an alias's target": ['app.register(A).asAlias(B);', 'B'],
  "a name in a decorator's list": ['app.register(A).decorate(A, (a) => a, [B]);', 'B'],
  'a decorator of nothing': ['app.decorate(A, (a) => a);', 'A'],
  'a name in an array before its function': [
    "app.register('a').asFunction(['db', (db) => db]);",
    "'db'",
  ],
  'a name in $inject': ["class D {} D.$inject = ['db']; app.register(D);", "'db'"],
  "a name in the $inject of another file's class": [
    {
      'app.js': `${APP}import { D } from './d.js'; app.register(D);`,
      'd.js': "export class D { static $inject = ['db']; }",
    },
    'D',
  ],
  'an autowired parameter': [
    "app.autowired().register('a').asFunction((db, log = 1) => db);",
    "'a'",
  ],
  "a key of '$services'": [
    "app.register('a').asFunction(({ db, log = 1 }) => db, ['$services']);",
    "'a'",
  ],
  'a name in the registration that replaces another': [
    'app.register(A, [C]).replace(A, [B]);',
    'B',
  ],
  'a name once, however many services of a file need it': [
    'app.register(A, [Db]).register(B, [Db]);',
    'Db',
  ],
  'a call of resolve': ['app.resolve(A);', 'A'],
  'a call of resolveAsync in a function': ['export const get = () => app.resolveAsync(A);', 'A'],
  'a name that only a child has, if the root is asked': [
    'app.create().register(A); app.resolve(A);',
    'A',
  ],
  'a name that only a child has, if a singleton needs it': [
    'app.register(A, [B]).asSingleton(); app.create().register(B);',
    'B',
  ],
  "a name in a child's own list": ['app.create().register(A, [B]);', 'B'],
  "a call in runInScope's function": ['await runInScope(app, (scope) => scope.resolve(A));', 'A'],
  "a call in an adapter's setup": ['honoScope(app, { setup: (scope) => scope.resolve(A) });', 'A'],
  'a call on currentScope()': ['export const get = () => currentScope()?.resolve(A);', 'A'],
  "a call on '$resolver'": [
    "app.register('a').asFunction((own) => own.resolve(A), ['$resolver']);",
    'A',
  ],
  "a name that only another framework's adapter supplies": [
    "requestScope(app); app.register(A, ['request', 'response', 'context']);",
    "'context'",
  ],
  'a call whose error goes on to next()': [
    'export function get(request, _, next) { try { scopeOf(request).resolve(A); } catch (error) { next(error); } }',
    'A',
  ],
  'a call whose error is thrown again': [
    'try { app.resolve(A); } catch (error) { console.log(error); throw error; }',
    'A',
  ],
  'a call whose promise hands its error to next()': [
    'export const get = (request, _, next) => scopeOf(request).resolveAsync(A).catch(next);',
    'A',
  ],
  'a call in a handler whose wrapper hands errors to next()': [
    `const wrap = (fn) => (request, _, next) => Promise.resolve(fn(request)).catch((error) => next(error));
    export const get = wrap(async (request) => scopeOf(request).resolve(A));`,
    'A',
  ],
  'a call in a callback of a helper that tries something else': [
    "function run(fn) { try { JSON.parse(''); } catch {} return fn(); } run(() => app.resolve(A).open());",
    'A',
  ],
  'a call in a main function that has a last catch()': [
    'async function main() { app.resolve(A).listen(); } main().catch(console.error);',
    'A',
  ],
  'a call in Promise.all()': ['await Promise.all([app.resolveAsync(A), 1]);', 'A'],
  'a call that is awaited and then kept': ['export const a = await app.resolveAsync(A);', 'A'],
  'a call that is all of a factory': ["app.register('a').asFunction(() => app.resolve(A));", 'A'],
  'a call that is all of a handler': [
    "export const routes = { '/a': (request) => scopeOf(request).resolve(A) };",
    'A',
  ],
  "a token from the user's own function": [
    "const named = (text) => token(text); const T = named('t'); app.register(A, [T]);",
    'T',
  ],
  'a name in a module that is required and called at once': [
    {
      'app.cjs': "const di = require('fluent-di'); require('./car.cjs')(di);",
      'car.cjs': "module.exports = function (di) { di.register('car').asAlias('engine'); };",
    },
    "car.cjs 'engine'",
  ],
  "a name in a constructor, on a field's resolver": [
    {
      'app.js': `${HEAD}export class Root { #app = createResolver(); constructor() { this.#app.register(A, [B]); } }`,
    },
    'B',
  ],
  "a name that only a test runner's set-up registers": [
    { 'app.js': `${APP}app.register(A, [B]);`, 'vitest.setup.js': `${USER}app.register(B);` },
    'B',
  ],
  'a class that only a handler resolves': [
    {
      'app.js': `${APP}app.register(A);`,
      'routes.js': `import { scopeOf } from 'fluent-di/http'; import { A, B } from './classes.js';
        export const handler = (c) => [scopeOf(c).resolve(A), scopeOf(c).resolve(B)];`,
    },
    'routes.js B',
  ],
  "a name in React's useService": [
    {
      'app.js': `${APP}app.register(A);`,
      'page.jsx': `${USER}import { ResolverProvider, Scope, useService } from 'fluent-di/react';
        const Inner = () => [useService(A), useService(B), useService(C)];
        export const page = <ResolverProvider resolver={app}><Scope values={[[C, 1]]}><Inner /></Scope></ResolverProvider>;`,
    },
    'page.jsx B',
  ],
  'a name in a module with options': [
    {
      'app.js': `${APP}import { payments } from './payments.js'; app.use(payments({ fee: 1 }));`,
      'payments.js': `import { A, B } from './classes.js';
        export const payments = (options) => (app) => app.register(A, [B]);`,
    },
    'payments.js B',
  ],
  'a name that only an unused module registers': [
    'export function unused(other) { other.register(B); } app.register(A, [B]);',
    'B',
  ],
  'a name that only a test registers': [
    {
      'app.js': `${APP}app.register(A, [B]);`,
      'app.test.js': `${USER}app.register(B); unknown({ app });`,
    },
    'B',
  ],
  'a name in a function that another file calls': [
    {
      'app.js': `${APP}export function setUp() { app.register(A, [B]); }`,
      'main.js': "import { setUp } from './app.js'; setUp();",
    },
    'B',
  ],
  'a name in a resolver that a function makes once and keeps': [
    {
      'app.js': `${HEAD}let app;
        export function getApp() { if (app) return app; app = createResolver(); app.register(A, [B]); return app; }`,
    },
    'B',
  ],
  'a name in a resolver that a class keeps to itself': [
    {
      'app.js': `${HEAD}export class Root { #app = createResolver(); constructor() { this.#app.resolve(A); } }`,
    },
    'A',
  ],
  'a name in a resolver that is awaited with then()': [
    {
      'app.js': `${HEAD}const make = async () => createResolver(); make().then((app) => app.resolve(A));`,
    },
    'A',
  ],
  'a name on the default resolver, in CommonJS': [
    {
      'app.cjs':
        "const di = require('fluent-di'); di.register('a').as(Map).withConstructor().param().ref('b');",
    },
    "app.cjs 'b'",
  ],
  'a name on a resolver in the object that CommonJS exports': [
    {
      'app.cjs':
        "const { createResolver } = require('fluent-di'); const app = createResolver(); module.exports = { app };",
      'main.cjs': "require('./app.cjs').app.resolve('b');",
    },
    "main.cjs 'b'",
  ],
  'a name on a resolver that is the default export': [
    {
      'app.js': `${HEAD}export default createResolver();`,
      'main.js': "import app from './app.js'; app.resolve('b');",
    },
    "main.js 'b'",
  ],
  "a name in the setup of React's Scope": [
    {
      'app.js': APP,
      'page.jsx': `${USER}import { Scope, useService } from 'fluent-di/react';
        const setup = (scope) => scope.register(A);
        export const Page = () => <Scope setup={setup} fallback="…">{[useService(A), useService(B)]}</Scope>;`,
    },
    'page.jsx B',
  ],
  "a name in a decorator's '$resolver'": [
    "app.register(A).decorate(A, (a, own) => own.resolve(B), ['$resolver']);",
    'B',
  ],
  'a name beside a parameter that has a name or an index': [
    "class D { constructor(a, [b], { c }) {} } app.register(D).withConstructor().param('a').val(1).param(1).ref(B).withProperties().func('go').param().val(2);",
    'B',
  ],
  "a name in the options of fetchScope's setup": [
    "import { fetchScope } from 'fluent-di/http'; fetchScope(app, () => {}, { setup: (scope) => scope.resolve(A) });",
    'A',
  ],
  'a name on a resolver that CommonJS exports': [
    {
      'app.cjs':
        "const { createResolver } = require('fluent-di'); exports.app = createResolver(); exports.app.register('a').instance(1);",
      'main.cjs': "const { app } = require('./app.cjs'); app.resolve('a'); app.resolve('b');",
    },
    "main.cjs 'b'",
  ],
});

finds('no-cycle', {
  'two classes that need each other': ['app.register(A, [B]).register(B, [A]);', 'B'],
  'a tangle once': ['app.register(A, [B, C]).register(B, [A, C]).register(C, [A]);', 'B'],
  'a cycle through a tag': ["app.register(A, [tagged('t')]).tag('t');", 'A'],
  'a cycle through optional()': ['app.register(A, [optional(B)]).register(B, [A]);', 'B'],
  'a cycle that a child closes': [
    'app.register(A, [B]).register(B); app.create().register(B, [A]);',
    'A',
  ],
  'a cycle beside a loop that only adds names': [
    'app.register(A, [A]); for (const each of [B, C]) app.register(each);',
    'A',
  ],
  'a cycle that a file closes with replace() alone': [
    {
      'app.js': `${APP}app.register(A, [B]).register(B);`,
      'main.js': `${USER}app.replace(B, [A]);`,
    },
    'B',
  ],
});

finds('no-captive', {
  'a singleton that needs a scoped service': [
    'app.register(A, [B]).asSingleton().register(B).asScoped();',
    'B',
  ],
  'a scoped service behind a transient': [
    'app.register(A, [B]).eager().register(B, [C]).register(C).asScoped();',
    'B',
  ],
  'a name from a scope': ["app.register(A, [lazy(B)]).onStart('go').register(B).fromScope();", 'B'],
  'a transaction': [
    'app.register(A, [B]).asSingleton().register(B).asTransaction((use) => use(1), []);',
    'B',
  ],
  'one wrong asScoped() once, however many singletons it breaks': [
    'app.register(Db).asScoped(); app.register(A, [Db]).asSingleton().register(B, [Db]).asSingleton().register(C, [Db]).eager();',
    'asScoped()',
  ],
  'a lifetime that is given in a later statement': [
    'app.register(B).asScoped(); app.register(A, [B]); app.asSingleton();',
    'B',
  ],
  'a captive although a scope goes out of sight': [
    'app.register(A, [B]).asSingleton().register(B).asScoped(); export const open = (request) => { request.scope = app.create(); };',
    'B',
  ],
});

const ASYNC = 'app.register(Db).asFunction(async () => new Db())';

finds('no-sync-resolve', {
  'an async transient': [`${ASYNC}; await app.resolveAsync(Db); app.resolve(Db);`, 'resolve(Db)'],
  'an async singleton that nothing awaits': [
    `${ASYNC}.asSingleton(); await app.start(); app.resolve(Db);`,
    'resolve(Db)',
  ],
  'a service that needs one': [
    `${ASYNC}.asSingleton().register(A, [Db]); app.resolve(A);`,
    'resolve(A)',
  ],
  'a call before start()': [`${ASYNC}.eager(); app.resolve(Db); await app.start();`, 'resolve(Db)'],
  'a factory that hands on a promise': [
    'const connect = async () => 1; app.register(Db).asFunction(() => connect()); app.resolve(Db);',
    'resolve(Db)',
  ],
  'an async init hook': [
    "app.register(Db).asScoped().onInit('open'); export const get = (c) => scopeOf(c).resolve(Db);",
    'resolve(Db)',
  ],
});

describe('the messages of the graph rules', () => {
  it('suggest a similar name, as validate does', () => {
    const [{ message }] = reportsFor("app.register('users').as(A, ['dbb']).register('db').as(Db);");
    expect(message).to.include("'dbb' is not registered. Did you mean 'db'?");
  });

  it('list the other singletons that depend on the same scoped service', () => {
    const [{ message }] = reportsFor(
      'app.register(Db).asScoped().register(A, [Db]).eager().register(B, [Db]).eager();',
    );
    expect(message)
      .to.include("singleton 'A' would outlive scoped 'Db'")
      .and.include("The same goes for 'B'.");
  });

  it('explain that a singleton cannot use a name that only a scope registers', () => {
    const [{ message }] = reportsFor(
      "requestScope(app); app.register(A, ['request']).asSingleton();",
    );
    expect(message).to.include('a singleton is built from its own resolver');
  });

  it('name a token without a variable by its description', () => {
    const [{ message }] = reportsFor("app.register(token('routes')).as(A, [B]);");
    expect(message).to.include('Cannot resolve routes -> B');
  });

  it('escape control characters in a name', () => {
    const [{ message }] = reportsFor("app.resolve('a\\u001b[2Jb');");
    expect(message).to.include('a\\u001b[2Jb');
  });
});

describe('no-opaque-wiring', () => {
  const REACT = "import { Scope } from 'fluent-di/react';\n";

  for (const [code, place, why] of [
    [
      'for (const type of [A]) app.register(type);',
      'register(type)',
      'Missing registrations on this resolver cannot be found',
    ],
    ['if (A) app.register(A);', 'register(A)', 'this may not run'],
    ['app.register(A, list());', 'list()', 'this list is not written out'],
    ['app.register(A, [...more]);', '...more', 'this name is known only when the program runs'],
    [
      'app.register(A).withConstructor().param().ref(pick());',
      'pick()',
      'this name is known only when the program runs',
    ],
    [
      'app.autowired().register(A).as(mixin(B));',
      'mixin(B)',
      'its parameters or its $inject cannot be read',
    ],
    [
      "app.register(A).asFunction(['a', make()]);",
      "['a', make()]",
      'the parameters of this function cannot be read',
    ],
    ['app.unregister(pick());', 'unregister(pick())', 'This resolver cannot be checked'],
    [
      "import { loadDirectory } from 'fluent-di/node'; await loadDirectory(app, 'x');",
      "loadDirectory(app, 'x')",
      'it is given to loadDirectory()',
    ],
    ['export const page = <Shell di={app} />;', 'app', 'it is given to a component'],
    [
      `${REACT}export const Page = (props) => <Scope {...props} />;`,
      '<Scope {...props} />',
      'may have a setup function',
    ],
    [
      `${REACT}export const Page = ({ pairs }) => <Scope values={pairs} />;`,
      'pairs',
      'these values are not written out',
    ],
    [
      `${REACT}export const page = createElement(Scope);`,
      'Scope',
      'Scope is not written as an element',
    ],
    ['const { services } = app;', 'app', 'it is destructured'],
  ]) {
    it(`reports ${code.replace(REACT, '')}`, () => {
      const reports = reportsFor(code, { rules: ['no-opaque-wiring'] });
      expect(reports.map(({ source }) => source)).to.deep.equal([place]);
      expect(reports[0].message).to.include(why);
    });
  }

  it('names a component file that imports the resolver', () => {
    const files = { 'app.js': APP, 'Page.vue': `<script setup>${USER}</script>` };
    const [{ message }] = reportsFor(files, { rules: ['no-opaque-wiring'] });
    expect(message).to.include('Page.vue is not JavaScript or TypeScript');
  });
});
