// Generates applications without dependency lists, along with the arguments that each service
// should get.

import fc from 'fast-check';

const one = fc.constantFrom;
const parameter = fc.record({
  target: fc.nat(),
  // The further services of a unit of work.
  others: fc.array(fc.nat(), { maxLength: 2 }),
  form: one('plain', 'plain', 'plain', 'lazy', 'unit', 'unit', 'optional', 'setting', 'plugins'),
  via: one('direct', 'renamed', 'namespace', 'barrel', 'alias'),
});
const parameters = fc.array(parameter, { maxLength: 4 });

export const applications = fc.record({
  commonJs: fc.boolean(),
  quote: one("'", '"'),
  semicolons: fc.boolean(),
  newline: one('\n', '\r\n'),
  aliased: fc.boolean(),
  chained: fc.boolean(),
  services: fc.array(
    fc.record({
      // How the service is registered, which decides how other services must ask for it.
      kind: one('class', 'class', 'added', 'added', 'token', 'implements', 'abstract'),
      isDefault: one(false, false, true),
      isNamesake: one(false, false, true),
      inherits: one(false, false, true),
      parameters,
      changed: fc.option(parameters),
    }),
    { minLength: 6, maxLength: 12 },
  ),
});

/** The files of an application in `folder`, and for each service the ids of what it is meant to get. */
export function generate(
  { services, quote, semicolons, newline, aliased, chained, commonJs },
  folder,
  afterChange,
) {
  const files = { 'package.json': JSON.stringify({ type: commonJs ? 'commonjs' : 'module' }) };
  const meant = [];
  const nameOf = (at) => (services[at].isNamesake ? 'Service' : `S${at}`);
  const isOwnType = (at) => /class|added/.test(services[at].kind);
  const extension = commonJs ? '' : '.js';

  services.forEach(({ kind, isDefault, inherits, ...rest }, at) => {
    const lines = [];
    const list = ((afterChange && rest.changed) || rest.parameters).filter(
      ({ form }) => at || /setting|plugins/.test(form),
    );
    const ordered = list.toSorted((a, b) => (a.form === 'optional') - (b.form === 'optional'));
    const targetsOf = ({ form, target, others }) =>
      [target, ...(form === 'unit' ? others : [])].map((pick) => pick % at);
    meant[at] = ordered.map((each) =>
      /setting|plugins/.test(each.form) ? each.form : `${each.form} ${targetsOf(each)}`,
    );
    /** Imports a service's type as `name`, and returns the text that refers to it. */
    function imported(target, via, name) {
      const exported = isOwnType(target)
        ? services[target].isDefault
          ? 'default'
          : nameOf(target)
        : `Kind${target}`;
      const from = via === 'alias' ? `@${folder}/m${target}/service` : `../m${target}/service`;
      if (via === 'barrel')
        lines.push(`import type { B${target} as ${name} } from '../index${extension}';`);
      else if (via === 'namespace')
        lines.push(`import type * as ${name} from '${from}${extension}';`);
      else if (exported === 'default')
        lines.push(`import type ${name} from '${from}${extension}';`);
      else lines.push(`import { type ${exported} as ${name} } from '${from}${extension}';`);
      return via === 'namespace' ? `${name}.${exported}` : name;
    }
    const declared = ordered.map((each, position) => {
      const { form, via } = each;
      if (form === 'setting') return 'setting: string';
      if (form === 'plugins') return `p${position}: readonly import('../tokens.js').Plugin[]`;
      const types = targetsOf(each).map((target, n) => imported(target, via, `T${position}_${n}`));
      if (form === 'unit') return `p${position}: import('fluent-di/http').UnitOfWork<[${types}]>`;
      return form === 'lazy'
        ? `p${position}: () => ${types}`
        : `p${position}${form === 'optional' ? '?' : ''}: ${types}`;
    });
    const unique = declared.filter((each, index) => declared.indexOf(each) === index);
    meant[at] = meant[at].filter((_, index) => declared.indexOf(declared[index]) === index);
    const body = `readonly id = ${at} as const; got: unknown[]; constructor(${unique.join(', ')}) { this.got = [${unique.map((each) => /\w+/.exec(each))}]; }`;
    const head = `export ${isDefault ? 'default ' : ''}class ${nameOf(at)}`;
    if (kind === 'abstract')
      lines.push(`export abstract class Kind${at} { ${body} }`, `${head} extends Kind${at} {}`);
    else {
      if (!isOwnType(at)) lines.push(`export interface Kind${at} { id: ${at} }`);
      const heritage = kind === 'implements' ? ` implements Kind${at}` : '';
      lines.push(
        inherits
          ? `class Base { ${body} }\n${head} extends Base${heritage} {}`
          : `${head}${heritage} { ${body} }`,
      );
    }
    files[`m${at}/service.ts`] = lines.join('\n');
    const own = isOwnType(at) ? (isDefault ? 'default' : nameOf(at)) : `Kind${at}`;
    files[`m${at}/index.ts`] =
      `export * from '../index${extension}';\nexport ${/token|impl/.test(kind) ? 'type ' : ''}{ ${own} as B${at} } from './service${extension}';`;
  });
  files['index.ts'] = services
    .map((_, at) => `export * from './m${at}/index${extension}';`)
    .join('\n');
  const tokens = services.flatMap(({ kind }, at) =>
    kind === 'token' ? `t${at}: token<import('./m${at}/service.js').Kind${at}>('t${at}')` : [],
  );
  files['tokens.ts'] =
    `import { token } from 'fluent-di';\nexport interface Plugin { plugin: true }\nexport const T = { plugin: token<Plugin>('plugin'), ${tokens} };`;

  const listed = [...services.keys()].filter((at) => services[at].kind !== 'added');
  const imports = listed.map((at) => {
    const clause = services[at].isDefault ? `C${at}` : `{ ${nameOf(at)} as C${at} }`;
    return `import ${clause} from '${aliased ? `@${folder}` : '.'}/m${at}/service${extension}';`;
  });
  const steps = listed.map((at) =>
    services[at].kind === 'token'
      ? `.register(T.t${at}).as(C${at})`
      : `.register(C${at})${at % 2 ? '.asSingleton()' : ''}`,
  );
  const start =
    "export const app = createResolver().register('setting').instance('setting').register('one').instance({ plugin: true as const }).tag(T.plugin)";
  const wiring = [
    "// Wiring: é 🏰\nimport { createResolver } from 'fluent-di';",
    `import { T } from './tokens${extension}';`,
    ...imports,
    chained
      ? `\n${[start, ...steps].join('\n  ')};`
      : `\n${start};\n${steps.map((step) => `app${step};`).join('\n')}`,
  ].join('\n');
  if (!afterChange)
    files['app.ts'] =
      `${wiring.replaceAll("'", quote).replace(/;$/gm, semicolons ? ';' : '')}\n`.replaceAll(
        '\n',
        newline,
      );
  return {
    meant,
    listed,
    files: Object.fromEntries(
      Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]),
    ),
  };
}
