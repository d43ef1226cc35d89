// Generates programs that work, although they are wired in ways that wire would not have chosen.

import fc from 'fast-check';

const one = fc.constantFrom;
const parameter = fc.record({
  target: fc.nat(),
  form: one('class', 'class', 'interface', 'generic', 'lazy', 'optional', 'default', 'package'),
  item: one('usual', 'usual', 'fake', 'string'),
});

export const workingPrograms = fc.record({
  autowired: one(false, false, true),
  strict: one(true, true, false),
  services: fc.array(
    fc.record({
      parameters: fc.array(parameter, { maxLength: 3 }),
      // An `unfinished` service has no list and is never resolved, which gives wire something to
      // write.
      wiring: one('listed', 'listed', 'short', 'short', 'unfinished', 'unfinished', 'absent'),
      place: one('root', 'root', 'module', 'branch'),
      isSingleton: fc.boolean(),
      viaBarrel: fc.boolean(),
      // The file reads the resolver while it loads, so the wiring must never import it.
      readsApp: one(false, false, true),
    }),
    { minLength: 5, maxLength: 9 },
  ),
});

const LAST = ['optional', 'default'];

/** The files of one program, by their paths. `main.ts` exports what each name resolves to. */
export function workingProgram({ autowired, strict, services }) {
  const files = {};
  const steps = { root: [], module: [], branch: [] };
  const works = [];
  const isThere = (at) => services[at].wiring !== 'absent';

  services.forEach(({ wiring, place, isSingleton, viaBarrel, readsApp, ...rest }, at) => {
    const isWired = wiring === 'listed' || wiring === 'short';
    const targets = [...works.keys()].filter((each) => !isWired || works[each]);
    const parameters = rest.parameters
      .map((each) => ({ ...each, target: targets[each.target % targets.length] }))
      .filter(
        ({ target }, index, all) =>
          target !== undefined && all.findIndex((each) => each.target === target) === index,
      )
      .sort((a, b) => LAST.includes(a.form) - LAST.includes(b.form));
    works[at] = isWired;

    // Without autowiring, a parameter named like a registered string makes wire ask a question.
    const prefix = autowired || isSingleton ? 's' : 'p';
    const declared = parameters.map(({ target: n, form }) => {
      const type =
        { interface: `I${n}`, generic: `Box<S${n}>`, lazy: `() => S${n}`, package: 'Cache' }[
          form
        ] ?? `S${n}`;
      return (
        { optional: `${prefix}${n}?: ${type}`, default: `${prefix}${n}: ${type} | null = null` }[
          form
        ] ?? `${prefix}${n}: ${type}`
      );
    });
    const imports = parameters.map(
      ({ target: n }) => `import type { I${n}, S${n} } from './${viaBarrel ? 'all' : `s${n}`}.js';`,
    );
    const members = `only${at} = 1; got: unknown[] = [];`;
    files[`s${at}.ts`] = [
      ...imports,
      "import type { Box } from './box.js'; import type { Cache } from '@acme/core';",
      readsApp && !isThere(at)
        ? `import { app } from './app.js'; export const names${at} = app.names();`
        : '',
      `export interface I${at} { only${at}: number }`,
      `export class S${at} implements I${at} { ${members} constructor(${declared}) { this.got = [${parameters.map(({ target }) => prefix + target)}]; } }`,
      `export class Fake${at} { ${members} }`,
    ].join('\n');
    if (!isThere(at)) return;

    const items = parameters
      .filter(({ form }) => wiring !== 'short' || !LAST.includes(form))
      .map(({ target: n, form, item }) => {
        const name = { usual: `S${n}`, fake: `Fake${n}`, string: `'s${n}'` }[item];
        return (
          { generic: `BOX${n}`, lazy: `lazy(${name})`, package: 'value({ cached: 1 })' }[form] ??
          name
        );
      });
    const isByName =
      autowired && parameters.every(({ form }) => /class|interface|optional|default/.test(form));
    const list = isWired && !(isByName && wiring === 'short') ? `, [${items.join(', ')}]` : '';
    const step = `app.register(S${at}${list})${isSingleton ? '.asSingleton()' : ''};`;
    steps[place].push(step);
  });

  const present = [...services.keys()].filter(isThere);
  const head = [
    "import { createResolver, lazy, type Resolver, token, value } from 'fluent-di';",
    "import { Box } from './box.js';",
    ...present.map((n) => `import { Fake${n}, S${n} } from './s${n}.js';`),
  ];
  const boxes = present.map((n) => `BOX${n}`);
  files['box.ts'] = 'export class Box<T> { got: T[]; constructor(item: T) { this.got = [item]; } }';
  files['all.ts'] = services.map((_, n) => `export * from './s${n}.js';`).join('\n');
  files['tokens.ts'] = [
    ...head,
    ...present.map((n) => `export const BOX${n} = token<Box<S${n}>>('box${n}');`),
  ].join('\n');
  const start = [...head, `import { ${boxes} } from './tokens.js';`];
  files['module.ts'] = [
    ...start,
    'export function more(app: Resolver) {',
    ...steps.module,
    '}',
  ].join('\n');
  files['app.ts'] = [
    ...start,
    "import { more } from './module.js';",
    `export const app = createResolver({ autowired: ${autowired}, strict: ${strict} })`,
    ...present.map((n) => `  .register('s${n}').as(Fake${n}).asSingleton()`),
    ';',
    ...present.map((n) => `app.register(Fake${n}).register(BOX${n}).as(Box<S${n}>, [S${n}]);`),
    ...steps.root,
    'if (Date.now() > 0) {',
    ...steps.branch,
    '}',
    'more(app);',
  ].join('\n');
  files['app.test.ts'] = [
    ...head,
    ...services.map((_, n) => `class Stub${n} implements I${n} { only${n} = 2; }`),
    `import type { ${services.map((_, n) => `I${n}`)} } from './all.js';`,
    `export const other = createResolver()${services.map((_, n) => `.register(Stub${n})`).join('')};`,
  ].join('\n');
  const roots = [...works.keys()].filter((n) => works[n]).map((n) => `S${n}`);
  files['main.ts'] = `import { app } from './app.js';\nimport { ${roots} } from './all.js';
    export const roots = [${[...roots, ...roots].map((name) => `app.resolve(${name})`)}];`;
  return files;
}
