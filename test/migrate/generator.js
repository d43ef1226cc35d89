// Writes applications for tsyringe and InversifyJS. `old.ts` and `new.ts` ask each container for the same roots.

import fc from 'fast-check';

const one = fc.constantFrom;
const need = fc.record({
  target: fc.nat(),
  form: one(
    'plain',
    'plain',
    'plain',
    'plain',
    'property',
    'optional',
    'missing',
    'many',
    'value',
    'factory',
    'alias',
    'named',
  ),
});
const service = fc.record({
  name: one('class', 'class', 'string', 'symbol', 'symbol'),
  lifetime: one('singleton', 'singleton', 'transient', 'scoped', 'default'),
  way: fc.nat(3),
  needs: fc.array(need, { maxLength: 3 }),
  hasBase: one(false, false, true),
  hasInit: one(false, false, true),
  isPlugin: one(false, false, false, true),
});

export const applicationsOf = (minLength, maxLength) =>
  fc.record({
    services: fc.array(service, { minLength, maxLength }),
    defaultScope: one('Transient', 'Singleton'),
    inherits: one('@injectFromBase()', '@injectFromHierarchy()', ''),
    quote: one("'", '"'),
    semicolons: fc.boolean(),
  });

const GROUP = 7;
const FIXED = ['url', 'clock', 'alias'];

/** `library` is `tsyringe` or `inversify`, and `version` that of the latter. */
export function generate(
  { services, defaultScope, inherits, quote, semicolons },
  library,
  version,
) {
  const isTsyringe = library === 'tsyringe';
  const files = {};
  const oldName = (n) =>
    ({ class: `S${n}`, string: `'service ${n}'`, symbol: `TYPES.Service${n}` })[services[n].name];
  // Only the first few are plugins, and need no others, so that a large graph stays finite.
  const isPlugin = (n) => services[n].isPlugin && n < 12;
  const plugins = [...services.keys()].filter(isPlugin);
  const isScoped = [];
  const sizes = [];
  const lifetimes = [];

  function parameterFor({ target, form }, at, index) {
    const n = target % at;
    const type = services[n]?.name === 'class' ? `S${n}` : `I${n}`;
    const optional = (name) =>
      isTsyringe ? `@inject(${name}, { isOptional: true })` : `@inject(${name}) @optional()`;
    const [decorator, declared] = {
      plain: () => [
        services[n].name === 'class' && index % 2 ? '' : `@inject(${oldName(n)})`,
        type,
      ],
      optional: () => [optional(oldName(n)), `${type} | undefined`],
      missing: () => [optional("'nowhere'"), 'string | undefined'],
      many: () => [`@${isTsyringe ? 'injectAll' : 'multiInject'}(TYPES.Plugin)`, 'Plugin[]'],
      value: () => ["@inject('url')", 'string'],
      factory: () => ['@inject(TYPES.Clock)', 'Clock'],
      alias: () => ["@inject('alias')", 'Clock'],
      named: () => [`@inject(TYPES.Store) @named('${target % 2 ? 'fast' : 'slow'}')`, 'Clock'],
    }[form === 'property' ? 'plain' : form]();
    return { decorator, declared, uses: /plain|optional|property/.test(form) ? n : undefined };
  }

  services.forEach(({ needs, hasBase, hasInit, lifetime, name, way }, at) => {
    const usable = needs.filter(({ form, target }) => {
      if (/plain|optional|property/.test(form))
        return at && !isPlugin(at) && sizes[target % at] < 40;
      return form === 'many' ? plugins.length && !isPlugin(at) : form !== 'named' || !isTsyringe;
    });
    const all = usable.map((each, index) => ({
      ...each,
      ...parameterFor(each, at, index),
      key: `p${index}`,
    }));
    const used = [...new Set(all.flatMap(({ uses }) => uses ?? []))];
    const needsScope = used.some((n) => isScoped[n]);
    lifetimes[at] = needsScope && lifetime === 'singleton' ? 'scoped' : lifetime;
    if ((!isTsyringe || isPlugin(at)) && lifetime === 'scoped') lifetimes[at] = 'transient';
    isScoped[at] = isTsyringe && (needsScope || lifetimes[at] === 'scoped');
    sizes[at] = lifetimes[at] === 'singleton' ? 1 : 1 + used.reduce((sum, n) => sum + sizes[n], 0);

    const isProperty = ({ form }) => form === 'property' && !isTsyringe;
    const properties = all
      .filter(isProperty)
      .map(
        ({ uses, key, declared }) =>
          `@inject(${oldName(uses)}) protected readonly ${key}!: ${declared};`,
      );
    if (!isTsyringe && way === 3)
      properties.push("@inject('nowhere') @optional() spare?: string = 'kept';");
    const parameters = all
      .filter((each) => !isProperty(each))
      .map(({ decorator, key, declared }) => `${decorator} readonly ${key}: ${declared}`);
    const init =
      hasInit && !isTsyringe
        ? `started = 0; @postConstruct() ${way % 2 ? 'protected ' : ''}start() { this.started++; }`
        : '';
    const own = { singleton: '@singleton()', scoped: '@scoped(Lifecycle.ContainerScoped)' }[
      lifetimes[at]
    ];
    const scope =
      !isTsyringe && version > 6 && way === 0 && lifetimes[at] === 'singleton' ? "'Singleton'" : '';
    const decorator = (isTsyringe && name === 'class' && way < 2 && own) || `@injectable(${scope})`;
    const body = `only${at} = 1; plugin = true; constructor(${parameters.join(', ')})`;
    const classes = !hasBase
      ? `${decorator} export class S${at} implements I${at} { ${properties.join(' ')} ${init} ${body} {} }`
      : isTsyringe
        ? `@injectable() class Base { ${body} {} }\n${decorator} export class S${at} extends Base {}`
        : `@injectable() abstract class Base { ${properties.join(' ')} ${init} }
          ${version > 6 ? inherits : ''} ${decorator} export class S${at} extends Base { ${body} { super(); } }`;
    const helpers = isTsyringe
      ? 'inject, injectable, injectAll, Lifecycle, scoped, singleton'
      : `inject, injectable, multiInject, named, optional, postConstruct${version > 6 ? ', injectFromBase, injectFromHierarchy' : ''}`;
    files[`services/s${at}.ts`] = [
      `import { ${helpers} } from '${library}';`,
      "import { type Clock, type Plugin, TYPES } from '../types.js';",
      ...used.map((n) => `import { type I${n}, S${n} } from './s${n}.js';`),
      `export interface I${at} { only${at}: number }`,
      classes,
    ].join('\n');
  });

  function bindingOf(at) {
    const { name, way } = services[at];
    const [id, lifetime] = [oldName(at), lifetimes[at]];
    if (!isTsyringe) {
      const isStated = version > 6 && way === 0 && lifetime === 'singleton';
      const scope = isStated
        ? ''
        : ({ singleton: '.inSingletonScope()', transient: '.inTransientScope()' }[lifetime] ?? '');
      const bound =
        name === 'class'
          ? `bind(${id}).toSelf()`
          : `bind${way % 2 ? `<I${at}>` : ''}(${id}).to(S${at})`;
      return [
        `BIND${bound.slice(4)}${scope};`,
        ...(isPlugin(at) ? [`BIND(TYPES.Plugin).to(S${at});`] : []),
      ];
    }
    const lifecycle = { singleton: 'Singleton', scoped: 'ContainerScoped' }[lifetime];
    const lines = isPlugin(at) ? [`container.register(TYPES.Plugin, { useToken: ${id} });`] : [];
    if (name === 'class' && way < 2) return lines;
    if (lifetime === 'singleton' && way % 2)
      return [`container.registerSingleton(${name === 'class' ? '' : `${id}, `}S${at});`, ...lines];
    if (!lifecycle && way % 2) return [`container.registerType(${id}, S${at});`, ...lines];
    return [
      `container.register(${id}, { useClass: S${at} }${lifecycle ? `, { lifecycle: Lifecycle.${lifecycle} }` : ''});`,
      ...lines,
    ];
  }

  const calls = [];
  for (let start = 0; start < services.length; start += GROUP) {
    const group = [...services.keys()].slice(start, start + GROUP);
    const n = start / GROUP;
    const isModule = !isTsyringe && n % 3 === 2;
    const lines = group
      .flatMap(bindingOf)
      .map((line) => `    ${line.replace('BIND', isModule ? 'bind' : 'container.bind')}`)
      .join('\n');
    const parameter = `container: ${isTsyringe ? 'DependencyContainer' : 'Container'}`;
    const [text, call] = isModule
      ? [
          `export const Part${n} = new ContainerModule((${version > 6 ? '{ bind }' : 'bind'}) => {\n${lines}\n});`,
          `await container.load(Part${n});`,
        ]
      : n % 3
        ? [`export function Part${n}(${parameter}) {\n${lines}\n}`, `Part${n}(container);`]
        : [
            `export class Part${n} {\n  static fill(${parameter}) {\n${lines}\n  }\n}`,
            `Part${n}.fill(container);`,
          ];
    files[`parts/part${n}.ts`] = [
      `import { ${isTsyringe ? 'type DependencyContainer, Lifecycle' : 'type Container, ContainerModule'} } from '${library}';`,
      "import { TYPES } from '../types.js';",
      ...group.map((at) => `import { type I${at}, S${at} } from '../services/s${at}.js';`),
      text,
    ].join('\n');
    calls.push(call);
  }

  const symbols = [...services.keys()]
    .filter((n) => services[n].name === 'symbol')
    .map((n) => `Service${n}`);
  files['types.ts'] =
    `export interface Plugin { plugin: boolean }\nexport interface Clock { now: number }
    export const TYPES = { ${['Plugin', 'Clock', 'Store', ...symbols].map((key, n) => `${key}: Symbol${n % 2 ? '.for' : ''}('${key}')`).join(', ')} };`;
  const fixed = isTsyringe
    ? [
        "container.registerInstance('url', settings.url);",
        'container.register(TYPES.Clock, { useFactory: () => ({ now: START }) });',
        "container.registerSingleton('alias', TYPES.Clock);",
      ]
    : [
        "container.bind('url').toConstantValue(settings.url);",
        'container.bind(TYPES.Clock).toDynamicValue(() => ({ now: START }));',
        "container.bind('alias').toService(TYPES.Clock);",
        ...['fast', 'slow'].map(
          (name, n) =>
            `container.bind(TYPES.Store).toConstantValue({ now: ${n} }).when${version > 6 ? '' : 'Target'}Named('${name}');`,
        ),
      ];
  files['container.ts'] = [
    "import 'reflect-metadata';",
    `import { ${isTsyringe ? 'container' : 'Container'} } from '${library}';`,
    "import { TYPES } from './types.js';",
    ...calls.map((_, n) => `import { Part${n} } from './parts/part${n}.js';`),
    "const settings = { url: 'memory:' };\nconst START = 1976;",
    isTsyringe ? '' : `const container = new Container({ defaultScope: '${defaultScope}' });`,
    ...fixed,
    ...calls,
    'export { container };',
  ].join('\n');

  const roots = [...services.keys()]
    .map(oldName)
    .concat(FIXED.map((name) => (name === 'clock' ? 'TYPES.Clock' : `'${name}'`)));
  const classes = [...services.keys()]
    .map((n) => `import { S${n} } from './services/s${n}.js';`)
    .join('\n');
  const twice = (ask) => [...roots, ...roots].map(ask).join(', ');
  const all = (text) => (plugins.length ? text : '');
  files['old.ts'] =
    `import { container } from './container.js';\nimport { TYPES } from './types.js';\n${classes}
    export const roots = [${twice((name) => `container.${isTsyringe ? 'resolve' : 'get'}(${name})`)},
    ${isTsyringe ? `${twice((name) => `container.createChildContainer().resolve(${name})`)},` : ''}
    ${all(plugins.length > 1 ? `container.${isTsyringe ? 'resolveAll' : 'getAll'}(TYPES.Plugin)` : '')}];`;
  const renamed = (name) => name.replace('TYPES', 'wiring');
  const after = `import * as wiring from './wiring.js';\n${classes}\nconst { app } = wiring;
    export const roots = [${twice((name) => `app.resolve(${renamed(name)})`)},
    ${isTsyringe ? `${twice((name) => `app.create().resolve(${renamed(name)})`)},` : ''}
    ${all(plugins.length > 1 ? 'app.resolveTagged(wiring.Plugin)' : '')}];`;
  const styled = (text) => text.replaceAll("'", quote).replace(/;$/gm, semicolons ? ';' : '');
  return {
    files: Object.fromEntries(Object.entries(files).map(([path, text]) => [path, styled(text)])),
    after,
  };
}
