// Which file wire imports a dependency from, and how it spells the specifier.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { wire } from '../../src/tools/wire/index.ts';
import { projectWith } from '../support/files.js';
import { wired } from './project.js';

const wiringOf = (specifier) =>
  `import { createResolver } from 'fluent-di';\nimport { Orders } from '${specifier}';\ncreateResolver().register(Orders);\n`;

const ordersWith = (specifier, name = 'Ledger') =>
  `import type { ${name} } from '${specifier}'; export class Orders { constructor(it: ${name}) {} }`;

const sourceOf = (name, text) =>
  new RegExp(`\\b${name}\\b[^;]* (?:from |= require\\()'(.*)'`).exec(text)?.[1];

describe('wire leaves the platform out of an import under moduleSuffixes', () => {
  const STORE = 'export class Store {}';
  const cases = [
    ['a file for each platform', ['store.ios.ts', 'store.android.ts'], '', './store'],
    ['a file beside a default one', ['store.native.tsx', 'store.ts'], '', './store'],
    ["a folder's index", ['store/index.ios.ts', 'store/index.android.ts'], '', './store'],
    ['imports that have extensions', ['store.ios.ts', 'store.android.ts'], '.js', './store.js'],
    ['a suffix without a dot', ['store_web.ts'], '', './store'],
  ];
  const compilerOptions = {
    moduleSuffixes: ['.ios', '.native', '_web', ''],
    paths: { '@/*': ['./*'] },
  };
  const TSCONFIG = { 'tsconfig.json': JSON.stringify({ compilerOptions }) };

  for (const [title, names, extension, expected] of cases) {
    it(`for ${title}`, () => {
      const { text } = wired({
        ...TSCONFIG,
        ...Object.fromEntries(names.map((name) => [name, STORE])),
        'orders.ts': ordersWith(`./store${extension}`, 'Store'),
        'app.ts': wiringOf(`./orders${extension}`),
      });
      expect(sourceOf('Store', text)).to.equal(expected);
    });
  }

  it('and learns a path alias from the import of a platform file', () => {
    const { text } = wired({
      ...TSCONFIG,
      'store.ios.ts': STORE,
      'orders.ios.ts': ordersWith('./store', 'Store'),
      'app.ts': wiringOf('@/orders'),
    });
    expect(sourceOf('Store', text)).to.equal('@/store');
  });

  it('unless the specifier would then resolve to another file', () => {
    const { text } = wired({
      ...TSCONFIG,
      'store.ios.ts': STORE,
      'store.native.ts': STORE,
      'orders.ts': ordersWith('./store.native', 'Store'),
      'app.ts': wiringOf('./orders'),
    });
    expect(sourceOf('Store', text)).to.equal('./store.native');
  });
});

describe('wire imports a dependency by the same route as the class that needs it', () => {
  const FEATURES = {
    'billing/ledger.ts': 'export class Ledger {}',
    'billing/index.ts': "export { Ledger } from './ledger.js';",
    'orders/orders.ts': ordersWith('../billing/index.js'),
    'orders/app.ts': wiringOf('./orders.js'),
  };
  const routeWith = (files, options) =>
    sourceOf('Ledger', wired({ ...FEATURES, ...files }, options).text);

  const THROUGH_INDEX = {
    'names the class': {},
    'has export *': { 'billing/index.ts': "export * from './ledger.js';" },
    'imports the class and exports it': {
      'billing/index.ts': "import { Ledger } from './ledger.js'; export { Ledger };",
    },
    'leads to a further index': {
      'billing/index.ts': "export * from './books/index.js';",
      'billing/books/index.ts': "export * from '../ledger.js';",
    },
    'renames the class': {
      'billing/index.ts': "export { Ledger as Book } from './ledger.js';",
      'orders/orders.ts': ordersWith('../billing/index.js', 'Book'),
    },
    'is imported as a namespace': {
      'orders/orders.ts':
        "import * as billing from '../billing/index.js'; export class Orders { constructor(it: billing.Ledger) {} }",
    },
    'is imported by a base class': {
      'orders/base.ts': ordersWith('../billing/index.js'),
      'orders/orders.ts':
        "import { Orders as Base } from './base.js'; export class Orders extends Base {}",
    },
    'is imported by an alias that the wiring does not use': {
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@billing": ["./billing/index.ts"] } } }',
      'orders/orders.ts': ordersWith('@billing'),
    },
  };
  for (const [title, files] of Object.entries(THROUGH_INDEX)) {
    it(`through an index that ${title}`, () =>
      expect(routeWith(files)).to.equal('../billing/index.js'));
  }

  it('through an entry file that is not named index', () => {
    const files = {
      'billing.ts': "export * from './billing/ledger.js';",
      'orders/orders.ts': ordersWith('../billing.js'),
    };
    expect(routeWith(files)).to.equal('../billing.js');
  });

  it('through the index, for an indirect dependency that --add registers', () => {
    const files = {
      'billing/index.ts': "export * from './tax.js'; export * from './ledger.js';",
      'billing/tax.ts':
        "import type { Ledger } from './ledger.js'; export class Tax { constructor(it: Ledger) {} }",
      'orders/orders.ts': ordersWith('../billing/index.js', 'Tax'),
    };
    expect(routeWith(files, { add: true })).to.equal('../billing/index.js');
  });

  const FROM_INNER_FILE = {
    'the class imports that file': { 'orders/orders.ts': ordersWith('../billing/ledger.js') },
    'the class imports that file as well as the index': {
      'orders/orders.ts': `import { RATE } from '../billing/index.js'; ${ordersWith('../billing/ledger.js')}`,
      'billing/index.ts': "export * from './ledger.js'; export const RATE = 1;",
    },
    'the index exports only the type': {
      'billing/index.ts': "export type { Ledger } from './ledger.js';",
    },
    'the index imports only the type': {
      'billing/index.ts': "import type { Ledger } from './ledger.js'; export { Ledger };",
    },
    'the index loads the wiring': {
      'billing/index.ts': "import '../orders/app.js'; export * from './ledger.js';",
    },
    'the index is that of a folder around the wiring': {
      'index.ts': "export * from './billing/ledger.js';",
      'orders/orders.ts': ordersWith('../index.js'),
    },
  };
  for (const [title, files] of Object.entries(FROM_INNER_FILE)) {
    it(`from the declaring file if ${title}`, () =>
      expect(routeWith(files)).to.equal('../billing/ledger.js'));
  }
});

describe('wire writes the same import whichever other files it has read', () => {
  const otherWiring = (head) =>
    `import { createResolver } from 'fluent-di';\n${head}\nclass Other { constructor(it: Ledger) {} }\ncreateResolver().register(Ledger).register(Other);\n`;

  function expectRoute(files, expected) {
    for (const names of [['z/app.ts'], ['a.ts', 'z/app.ts'], ['z/app.ts', 'a.ts']]) {
      const folder = projectWith({ 'z/app.ts': wiringOf('./orders.js'), ...files });
      wire(names.map((name) => join(folder, name)));
      const text = readFileSync(join(folder, 'z/app.ts'), 'utf8');
      expect(sourceOf('Ledger', text), names.join()).to.equal(expected);
    }
  }

  const PACKAGE = {
    'node_modules/books/index.d.ts': "export * from './ledger.js';",
    'node_modules/books/ledger.d.ts': 'export declare class Ledger {}',
  };
  for (const [own, other] of [
    ['books', 'books/ledger'],
    ['books/ledger', 'books'],
  ]) {
    it(`from ${own}, where another file imports ${other}`, () =>
      expectRoute(
        {
          ...PACKAGE,
          'a.ts': otherWiring(`import { Ledger } from '${other}';`),
          'z/orders.ts': ordersWith(own),
        },
        own,
      ));
  }

  it('from the declaring file, if only an unrelated file imports the index', () =>
    expectRoute(
      {
        'billing/ledger.ts': 'export class Ledger {}',
        'billing/index.ts': "export * from './ledger.js';",
        'a.ts': otherWiring("import { Ledger } from './billing/index.js';"),
        'z/orders.ts': ordersWith('../billing/ledger.js'),
      },
      '../billing/ledger.js',
    ));

  it('with the extension style of neighbouring files, if the file has no relative import', () =>
    expectRoute(
      {
        'a.ts': otherWiring("import { Ledger } from './z/ledger.js';"),
        'z/ledger.ts': 'export class Ledger {}',
        'z/orders.ts': ordersWith('./ledger'),
        'z/app.ts':
          "import di from 'fluent-di';\nclass It { constructor(it: import('./ledger').Ledger) {} }\ndi.register(It);",
      },
      './ledger',
    ));
});
