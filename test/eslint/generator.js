// Generates programs with random faults. In a dynamic program, some registrations are hidden from
// the lint rules.

import fc from 'fast-check';

const one = fc.constantFrom;

const STATIC_PLACES = ['root', 'root', 'module', 'configured module', 'function', 'own file'];

/** Ways to hide a registration. Each returns code that runs the chain `steps` on `app`. */
const DISGUISES = {
  loop: (steps) => `for (const each of [app]) each${steps};`,
  callback: (steps) => `[1].forEach(() => { app${steps}; });`,
  object: (steps) => `(({ di }) => { di${steps}; })({ di: app });`,
  package: (steps) => `call(app, (di) => { di${steps}; });`,
  branch: (steps) => `if (app.names()) app${steps};`,
  'branch that is not taken': (steps) => `if (!app.names()) app${steps};`,
  'computed name': (steps) => `app${steps.replace(/\((\S+?)\)/, '([$1][0])')};`,
};

const need = fc.record({
  target: fc.nat(),
  // Most dependencies point to an earlier service, or nearly every program would be one big cycle.
  isFree: one(false, false, false, false, true),
  form: one('plain', 'plain', 'plain', 'plain', 'lazy', 'optional', 'tagged', 'unit', 'property'),
});

const provider = fc.record({
  needs: fc.array(need, { maxLength: 3 }),
  kind: one('class', 'class', 'chain', 'function', 'async', 'alias', 'value', 'fromScope'),
  lifetime: one('', '', '.asSingleton()', '.asSingleton()', '.asScoped()', '.eager()'),
  isTagged: one(false, false, true),
});

const programsWith = (disguise) =>
  fc.record({
    isStarted: fc.boolean(),
    services: fc.array(
      fc.record({
        naming: one('class', 'token', 'string'),
        isRegistered: fc.nat(9).map(Boolean),
        provider,
        replacement: fc.option(provider, { freq: 2 }).map((each) => (each?.isTagged ? each : null)),
        place: one(...STATIC_PLACES),
        disguise,
      }),
      { minLength: 4, maxLength: 8 },
    ),
  });

export const staticPrograms = programsWith(fc.constant(null));
export const dynamicPrograms = programsWith(
  fc.oneof(
    { weight: 3, arbitrary: fc.constant(null) },
    { weight: 1, arbitrary: one(...Object.keys(DISGUISES)) },
  ),
);

const ITEMS = {
  plain: (name) => name,
  property: (name) => name,
  lazy: (name) => `lazy(${name})`,
  optional: (name) => `optional(${name})`,
  tagged: () => "tagged('tag')",
  unit: (name) => `unitOfWork(${name})`,
};
const STEPS = { lazy: 'refLazy', optional: 'refOptional' };

function stepsOf({ needs, kind, lifetime, isTagged }, at, names) {
  const targets = needs.flatMap(({ target, isFree, form }) => {
    const name = names[target % (isFree ? names.length : at)];
    return name ? { name, form } : [];
  });
  const list = `[${targets.map(({ name, form }) => ITEMS[form](name)).join(', ')}]`;
  const slots = (isProperty) =>
    targets
      .filter(({ form }) => (form === 'property') === isProperty)
      .map(
        ({ name, form }, index) =>
          `${isProperty ? `.prop('p${index}')` : '.param()'}.${STEPS[form] ?? 'ref'}(${name})`,
      )
      .join('');
  const made = {
    class: `.as(Plain, ${list})${lifetime}`,
    chain: `.as(Plain)${lifetime}.withConstructor()${slots(false)}.withProperties()${slots(true)}`,
    function: `.asFunction(() => ({}), ${list})${lifetime}`,
    async: `.asFunction(async () => ({}), ${list})${lifetime}`,
    alias: targets[0] ? `.asAlias(${targets[0].name})` : '.instance(1)',
    value: '.instance(1)',
    fromScope: '.fromScope()',
  };
  return made[kind] + (isTagged ? ".tag('tag')" : '');
}

/** The files of one program. `main.js` exports the resolver, and a function that resolves each name. */
export function programFiles({ services, isStarted }) {
  const names = services.map(({ naming }, at) => (naming === 'string' ? `'S${at}'` : `S${at}`));
  const statements = Object.fromEntries([...STATIC_PLACES, 'last'].map((place) => [place, []]));
  for (const [at, service] of services.entries()) {
    const { isRegistered, provider, replacement, place, disguise } = service;
    const statement = (method, chosen, isDisguised) => {
      const steps = `.${method}(${names[at]})${stepsOf(chosen, at, names)}`;
      return isDisguised ? DISGUISES[disguise](steps) : `app${steps};`;
    };
    if (isRegistered)
      statements[place].push(statement('register', provider, disguise && !replacement));
    if (isRegistered && replacement)
      statements[place === 'own file' ? place : 'last'].push(
        statement('replace', replacement, disguise),
      );
  }
  const declared = services.flatMap(({ naming }, at) =>
    naming === 'string'
      ? []
      : { name: `S${at}`, value: naming === 'class' ? `class S${at} {}` : `token('S${at}')` },
  );
  const file = (...lines) =>
    [
      "import { createResolver, lazy, optional, tagged } from 'fluent-di';",
      "import { unitOfWork } from 'fluent-di/http';",
      "import { call } from 'caller';",
      `import { ${['Plain', ...declared.map(({ name }) => name)]} } from './names.js';`,
      ...lines.flat(),
    ].join('\n');
  return {
    'node_modules/caller/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/caller/index.js': 'export const call = (value, fn) => fn(value);',
    'names.js': [
      "import { token } from 'fluent-di';",
      'export class Plain {}',
      ...declared.map(({ name, value }) => `export const ${name} = ${value};`),
    ].join('\n'),
    'modules.js': file(
      ['export function plain(app) {', ...statements.module, '}'],
      [
        'export const configured = (options) => (app) => {',
        ...statements['configured module'],
        '};',
      ],
    ),
    'app.js': file(
      "import { configured, plain } from './modules.js';",
      'export const app = createResolver();',
      statements.root,
      'plain(app);',
      'app.use(configured({}));',
      ['(function (app) {', ...statements.function, '})(app);'],
      statements.last,
    ),
    'more.js': file("import { app } from './app.js';", statements['own file']),
    'main.js': [
      file("import { app } from './app.js';", "import './more.js';").replaceAll('\n', ' '),
      `export { app }; export const start = () => ${isStarted ? 'app.start()' : 'Promise.resolve()'};`,
      'export const lookups = [',
      ...names.map((name) => `() => app.resolve(${name}),`),
      '];',
    ].join('\n'),
  };
}

/** The line of `main.js` that has the first lookup. */
export const FIRST_LOOKUP = 4;
