// Working programs that a careless rule would report. Each is run, to prove that it works.

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { GRAPH_RULES, lintable, summaryOf } from './linting.js';

const CLASSES = `export class A { constructor(b) { this.b = b; } } export class B {} export class C {}`;
const LIBRARY = `import { createResolver, lazy, optional, tagged, token, value } from 'fluent-di';
import { requestScope, runInScope, unitOfWork } from 'fluent-di/http';
import { A, B, C } from './classes.js';
import { install } from 'installer';
`;
const APP = `${LIBRARY}export const app = createResolver();\n`;
const USER =
  "import { app } from './app.js'; import { A, B, C } from './classes.js'; import { install } from 'installer';\n";
const SHARED = {
  'classes.js': CLASSES,
  'node_modules/installer/package.json': '{ "type": "module", "main": "index.js" }',
  'node_modules/installer/index.js':
    'export const install = (app, type) => void app.register(type);',
};

/** Creates a lintable project, and checks that its `main.js` loads without an error. */
async function working(files, rules = GRAPH_RULES) {
  const project = lintable({ ...SHARED, 'main.js': "import './app.js';", ...files }, { rules });
  await import(pathToFileURL(join(project.folder, 'main.js')));
  return project;
}

const NEEDS_B = 'app.register(A, [B]);\n';
const inApp = (code) => ({ 'app.js': `${APP}${NEEDS_B}${code}\napp.resolve(A);` });
const inMain = (code, more) => ({ 'app.js': APP + NEEDS_B, 'main.js': code, ...more });

/** Each of these programs registers `B` in a way that the analysis cannot follow. */
const OUT_OF_SIGHT = {
  'a loop': inApp('for (const type of [B, C]) app.register(type);'),
  'a callback of forEach': inApp('[B].forEach((type) => app.register(type));'),
  "a helper's parameter": inApp('const add = (type) => { app.register(type); }; add(B);'),
  'a function of a package': inApp('install(app, B);'),
  'an object': inApp('const fill = ({ di }) => di.register(B); fill({ di: app });'),
  'an array': inApp('for (const each of [app]) each.register(B);'),
  'a spread of arguments': inApp('const fill = (_, di) => { di.register(B); }; fill(...[1], app);'),
  'a rest parameter': inApp('function fill(...all) { all[0].register(B); } fill(app);'),
  'a default value': inApp('function fill(di = app) { di.register(B); } fill();'),
  'a choice of two': inApp('(B ? app : createResolver()).register(B);'),
  'a variable that is assigned twice': inApp(
    'let di = createResolver(); const first = di; di = app; di.register(B);',
  ),
  'a variable that may change': inApp('let di = app; di.register(B);'),
  'a bound method': inApp('const add = app.register.bind(app); add(B);'),
  'a computed method': inApp("const step = 'register'; app[step](B);"),
  'a global': inApp(
    'globalThis.outOfSight = app; outOfSight.register(B); delete globalThis.outOfSight;',
  ),
  'a promise': inApp('(await Promise.resolve(app)).register(B);'),
  'a method of an instance': inApp('class M { fill(di) { di.register(B); } } new M().fill(app);'),
  'a getter': inApp('const box = { get di() { return app; } }; box.di.register(B);'),
  'a public field': inApp(
    'class Box { constructor(di) { this.di = di; } } new Box(app).di.register(B);',
  ),
  'a public field of TypeScript': {
    ...inMain(
      "import { app } from './app.js'; import { Box } from './box.ts'; import { A, B } from './classes.js'; new Box(app).di.replace(B); app.resolve(A);",
    ),
    'box.ts': 'export class Box { constructor(readonly di: any) {} }',
  },
  'a private field that is destructured': {
    ...inMain(
      "import { app } from './app.js'; import { Box } from './box.ts'; import { A, B } from './classes.js'; new Box(app).add(B); app.resolve(A);",
    ),
    'box.ts':
      'export class Box { constructor(private di: any) {} add(type: any) { const { di } = this; di.replace(type); } }',
  },
  'an assignment whose value is used': inApp('let di; (di = app).register(B);'),
  'a list that is not in its call': inApp(
    "const list = ['$resolver']; app.register('x').asFunction((di) => install(di, B), list).resolve('x');",
  ),
  'a static field': inApp(
    'class Box { static di = app; } const { di } = Box; [di][0].register(B);',
  ),
  'a function that is passed on': inApp(
    'const get = () => app; const fill = (fn) => { fn().register(B); }; fill(get);',
  ),
  'one of two results': inApp(
    'function pick(x) { if (x) return app; return createResolver(); } pick(1).register(B);',
  ),
  'one of two modules': inApp(
    'function pick(x) { if (x) return (di) => di.register(B); return () => {}; } app.use(pick(1));',
  ),
  'a value of its own': inApp("app.register('di').instance(app); app.resolve('di').register(B);"),
  'value()': inApp(
    "app.register('x').asFunction((di) => !!di.register(B), [value(app)]).resolve('x');",
  ),
  "'$resolver'": inApp(
    "app.register('x').asFunction((di) => install(di, B), ['$resolver']).resolve('x');",
  ),
  "'$resolver' in the long chain": inApp(
    "app.register('x').asFunction((di) => install(di, B)).withParameters().param().ref('$resolver').resolve('x');",
  ),
  'a parameter named $resolver': inApp('app.invoke(($resolver) => install($resolver, B));'),
  "a hook's resolver": inApp('app.register(C).onInit((_, di) => install(di, B)).resolve(C);'),
  "an interceptor's resolver": inApp(
    'app.register(C).intercept(C, (context, next) => (install(context.resolver, B), next())).resolve(C);',
  ),
  'an object in a file that only imports it': inMain(
    `${USER}install({ app }.app, B); app.resolve(A);`,
  ),
  'a file that imports it through a barrel': inMain(
    "import { di, B } from './all.js'; import { install } from 'installer'; install(di, B);",
    {
      'all.js': "export * from './classes.js'; export * from './inner.js';",
      'inner.js': "export { app as di } from './app.js';",
    },
  ),
  'a dynamic import': inMain(
    "import { B } from './classes.js'; const { app } = await import('./app.js'); app.replace(B);",
  ),
  'a namespace that is passed on': inMain(
    "import * as all from './app.js'; import { B } from './classes.js'; Object.values(all)[0].replace(B);",
  ),
};

describe('a resolver that the analysis cannot follow', () => {
  for (const [title, files] of Object.entries(OUT_OF_SIGHT)) {
    it(`is reported only by no-opaque-wiring when it passes through ${title}`, async () => {
      const project = await working(files, [...GRAPH_RULES, 'no-opaque-wiring']);
      const rules = new Set(project.lintAll().map(({ rule }) => rule));
      expect([...rules]).to.deep.equal(['no-opaque-wiring']);
    });

    it(`gets no registration from wire --add when it passes through ${title}`, async () => {
      const { folder } = await working(files);
      const { notes } = wire([join(folder, 'app.js')], { add: true });
      expect(notes.filter(({ kind }) => kind === 'added')).to.deep.equal([]);
    });
  }
});

const only = (code) => ({ 'app.js': APP + code });
const ASYNC = 'app.register(B).asFunction(async () => new B())';

const WORKING = {
  'a name that merge() adds': only(
    "app.merge('config', { a: 1 }).register(A, ['config']).resolve(A);",
  ),
  'a name that a file adds with replace() alone': inMain(`${USER}app.replace(B); app.resolve(A);`),
  'a faulty registration that is replaced': only(
    'app.register(A, [A]).replace(A, [value(1)]).resolve(A);',
  ),
  'a faulty registration that a module replaces': only(
    'app.register(A, [A]).use((di) => di.replace(A, [value(1)])).resolve(A);',
  ),
  'a faulty registration that a loop replaces': only(
    'app.register(A, [A]); for (const type of [A]) app.replace(type, [value(1)]); app.resolve(A);',
  ),
  'a faulty registration that is taken out': only('app.register(A, [A]); app.unregister(A);'),
  'a faulty registration that only a child uses, with its own': only(
    'app.register(A, [B]).register(B, [A]); app.create().register(B).resolve(A);',
  ),
  'a fault in a branch that is not taken': only(
    'if (!A) app.register(A, [B]); else app.register(A, [value(1)]); app.resolve(A);',
  ),
  'a fault after an early return': only(
    'app.use((di) => { if (A) return; di.register(A, [B]); });',
  ),
  'a fault after a throw in a try block': only(
    "try { JSON.parse(''); app.register(A, [B]); } catch {}",
  ),
  'a fault in a module that is not used in this run': only(
    'const more = (di) => { di.register(A, [B]); }; if (!A) app.use(more);',
  ),
  'a fault in a function that nothing calls': only(
    'export function later() { app.register(A, [B]); }',
  ),
  'a fault in a function that a branch calls': only(
    'function later() { app.register(A, [B]); } if (!A) later();',
  ),
  'a lifetime under a condition': only(
    'app.register(B).asScoped().register(A, [B]); if (!A) app.asSingleton(); app.resolve(A);',
  ),
  'a lifetime that a helper changes': only(
    'const scoped = (di) => { di.asScoped(); }; app.register(B).asScoped().register(A, [B]).asSingleton(); scoped(app); app.resolve(A);',
  ),
  'a name that a child supplies': only(
    'app.register(A, [B]); app.create().register(B).resolve(A);',
  ),
  "a name that runInScope's function supplies": only(
    'app.register(A, [B]); await runInScope(app, (scope) => scope.register(B).resolve(A));',
  ),
  "a name that an adapter's setup supplies": only(
    'app.register(A, [B]); const options = { setup(scope) { scope.register(B); } }; requestScope(app, options);',
  ),
  'a name that unknown options may supply': only(
    'app.register(A, [B]); requestScope(app, { ...{ setup: (scope) => scope.register(B) } });',
  ),
  "an adapter's own names": only("app.register(A, ['request']); requestScope(app);"),
  'a name in the values of a unit of work':
    only(`app.register(A, [B]).register('run').asFunction((run) => run, [unitOfWork(A, B)]).asSingleton();
    await app.resolve('run')(() => {}, { values: [[B, new B()]] });`),
  'values that are not written out':
    only(`app.register(A, [B]).register('run').asFunction((run) => run, [unitOfWork(A)]);
    const values = [[B, new B()]]; await app.resolve('run')(() => {}, { values });`),
  'a name that is computed': only(
    "const name = ['d', 'b'].join(''); app.register(name).instance(1).register(A, ['db']).resolve(A);",
  ),
  'one Symbol.for() that is written twice': only(
    "const [X, Y] = [1, 2]; const ONE = Symbol.for('x'); const TWO = Symbol.for('x'); app.register(ONE).instance(X).register(A, [TWO]).resolve(A);",
  ),
  'a call that contains() guards': only('if (app.contains(B)) app.resolve(B);'),
  'a call in a try block': only('try { app.resolve(B); } catch {}'),
  'a call with catch()': only('await app.resolveAsync(B).catch(() => {});'),
  'a call in a callback that a helper tries': only(
    'function attempt(get) { try { return get(); } catch {} } attempt(() => app.resolve(B).flush());',
  ),
  "a call in a callback that another file's helper gives a fallback": inMain(
    `${USER}import { or } from './or.js'; await or(1, async function () { await app.resolveAsync(C); });`,
    {
      'app.js': APP,
      'or.js':
        'export const or = (fallback, get) => Promise.resolve().then(get).catch(() => fallback);',
    },
  ),
  'a getter that is called in a try block': only(
    'function getB() { return app.resolve(B); } try { getB(); } catch {}',
  ),
  'a getter that another file calls with catch()': inMain(
    "import { getB } from './app.js'; await getB().catch(() => {});",
    { 'app.js': `${APP}export const getB = async () => await app.resolveAsync(B);` },
  ),
  'an async service that a helper tries to get at once': only(
    `${ASYNC}.asSingleton(); const attempt = (get) => { try { return get(); } catch {} }; attempt(() => app.resolve(B));`,
  ),
  'a promise that is given to a helper': only(
    'const to = (promise) => promise.catch(() => {}); await to(app.resolveAsync(B));',
  ),
  'a promise that is awaited later': only(
    'const pending = app.resolveAsync(B); try { await pending; } catch {}',
  ),
  'a promise in Promise.any()': only('await Promise.any([app.resolveAsync(B), 1]);'),
  'a getter that one helper hands to another': only(
    'const attempt = (get) => { try { return get(); } catch {} }; const or = (get) => attempt(get) ?? 1; or(() => app.resolve(B));',
  ),
  'a getter that is one of several to try': only(
    'function first(...all) { for (const get of all) try { return get(); } catch {} } first(() => app.resolve(B), () => 1);',
  ),
  'an optional name': only('app.register(A, [optional(B)]).resolve(A);'),
  'a lazy cycle': only('app.register(A, [lazy(B)]).register(B, [A]).resolve(B);'),
  'a cycle of properties': only(
    "app.register(B).asSingleton().withProperties().prop('c').ref(C).register(C).asSingleton().withProperties().prop('b').ref(B).resolve(B);",
  ),
  "a child's singleton that needs a scoped service": only(
    'app.register(B).asScoped(); app.create().register(A, [B]).asSingleton().resolve(A);',
  ),
  'a parameter that build() fills': only('app.autowired().register(A).build(A, 1);'),
  'a name transformer': only(
    "app.autowired().setNameTransformer({ transform: (name) => `my.${name}` }).register('my.b').as(B).register(A).resolve(A);",
  ),
  'autowiring that may be off': only(
    "app.autowired(!A).register('a').asFunction((b = 1, c) => c).resolve('a');",
  ),
  'an inherited $inject': only(
    "class Base { static $inject = ['x']; constructor(y) {} } class Kid extends Base {} app.autowired().register('x').instance(1).register(Kid).resolve(Kid);",
  ),
  'two resolvers from one function': {
    'app.js': `${LIBRARY}const make = () => createResolver().register(B);
      make().register(A, [B]).asSingleton().resolve(A); make().replace(B).asScoped();`,
  },
  'two entry points that each replace something': {
    'app.js': `${APP}app.register(B).register(A, [B]);`,
    'main.js': `${USER}app.replace(A, [B]).asSingleton().resolve(A);`,
    'worker.js': `${USER}app.replace(B).asScoped().resolve(A);`,
  },
  'the named exports of the default resolver': {
    'app.js':
      "import di, { register } from 'fluent-di'; register('lint: b').instance(1); di.resolve('lint: b'); di.unregister('lint: c');",
  },
  'broken wiring in a test': {
    'app.js': APP,
    'app.test.js': `${LIBRARY}createResolver().register(A, [B]);`,
  },
  'a module of a feature that is called tests': {
    'app.js': `${APP}import { lab } from './tests/lab.js'; app.use(lab).register(A, [B]).resolve(A);`,
    'tests/lab.js': "import { B } from '../classes.js'; export const lab = (di) => di.register(B);",
  },
  'partial wiring in a helper that only tests import': {
    'app.js': APP,
    'test-utils.js': `${LIBRARY}export const partial = () => createResolver().register(A, [B]);`,
    'a.test.js': "import { partial } from './test-utils.js'; partial();",
  },
  'a call that a helper around contains() guards': only(
    'const has = (name) => app.contains(name); if (has(B)) app.resolve(B);',
  ),
  'a call that names() guards': only("if (app.names().includes('b')) app.resolve('b');"),
  'a call whose catch clause may go on': only(
    "try { app.resolve(B); } catch (error) { if (error.code !== 'ERR_NOT_REGISTERED') throw error; }",
  ),
  'a resolver that is filled again after disposal': only(
    'app.register(A, [optional(B)]).resolve(A); app.dispose(); app.register(B, [optional(A)]).resolve(B);',
  ),
  'a name that an installed package registers on the default resolver': {
    'node_modules/add-on/package.json':
      '{ "main": "index.js", "peerDependencies": { "fluent-di": "*" } }',
    'node_modules/add-on/index.js': "require('fluent-di').replace('lint: add-on').instance(1);",
    'app.js': "import 'add-on'; import di from 'fluent-di'; di.resolve('lint: add-on');",
  },
  'a field that resolves an async singleton, in a class above start()': only(
    `${ASYNC}.eager(); class Page { b = app.resolve(B); } await app.start(); new Page();`,
  ),
  "a name that a fork adds for its original's singleton": only(
    "import { fork } from 'fluent-di/testing'; app.register(A, [B]).asSingleton(); fork(app).register(B).resolve(A);",
  ),
  'a name that is registered on a parameter named $resolver': only(
    'app.invoke(($resolver) => void $resolver.register(B)); app.resolve(B);',
  ),
  'a name that is registered on a destructured $resolver': only(
    'app.invoke(({ $resolver }) => void $resolver.register(B)); app.resolve(B);',
  ),
  "a name that is registered on '$resolver' from a list": only(
    "app.register('x').asFunction((di) => !!di.register(B), ['$resolver']).resolve('x'); app.resolve(B);",
  ),
  'a name that a hook registers': only(
    'app.register(C).onInit((_, di) => void di.register(B)).resolve(C); app.resolve(B);',
  ),
  'a captive that a fork replaces': only(
    "import { fork } from 'fluent-di/testing'; app.register(A, [B]).asSingleton().register(B).asScoped(); fork(app).replace(B).resolve(A);",
  ),
  'a fork that goes out of sight': only(
    "import { fork } from 'fluent-di/testing'; app.register(A, [B]).asSingleton(); install(fork(app), B);",
  ),
  'values that a helper puts together':
    only(`app.register(A, ['b']).register('run').asFunction((run) => run, [unitOfWork(A)]);
    const optionsFor = (all) => ({ values: Object.entries(all) }); await app.resolve('run')(() => {}, optionsFor({ b: 1 }));`),
  'an async replacement in another entry point': {
    'app.js': `${APP}app.register(B);`,
    'main.js': `${USER}app.resolve(B);`,
    'seed.js': `${USER}app.replace(B).asFunction(async () => 1);`,
  },
  'an async replacement further down': only(
    'app.register(B).resolve(B); app.replace(B).asFunction(async () => 1);',
  ),
  'an async function in a variable that changes': only(
    'let make = async () => 1; make = () => 1; app.register(B).asFunction(make).resolve(B);',
  ),
  'an async singleton after start()': only(`${ASYNC}.eager(); await app.start(); app.resolve(B);`),
  'an async singleton that an eager one needs': only(
    `${ASYNC}.asSingleton().register(A, [B]).eager(); await app.start(); app.resolve(B);`,
  ),
  'an async singleton after resolveAsync()': only(
    `${ASYNC}.asSingleton(); const get = () => app.resolve(B); await app.resolveAsync(B); get();`,
  ),
  'an async singleton after invokeAsync()': only(
    `${ASYNC}.asSingleton(); await app.invokeAsync([B, () => {}]); app.resolve(B);`,
  ),
  'an async transient below a singleton that is built': only(
    `${ASYNC}.register(A, [B]).eager(); await app.start(); app.resolve(A);`,
  ),
  'an async service that is needed lazily': only(`${ASYNC}.register(A, [lazy(B)]).resolve(A);`),
  'a promise from setFactory()': only('app.register(B).setFactory(async () => 1).resolve(B);'),
};

describe('the graph rules on a program that works', () => {
  for (const [title, files] of Object.entries(WORKING)) {
    it(`report nothing for ${title}`, async () => {
      expect(summaryOf((await working(files)).lintAll())).to.deep.equal([]);
    });
  }
});
