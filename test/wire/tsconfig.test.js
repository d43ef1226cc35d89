// The tools must resolve an import to the same file as TypeScript, so each case is checked against
// it.

import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript-5.9';
import { Disk } from '../../src/tools/source/host.ts';
import { Parser } from '../../src/tools/source/parser.ts';
import { Project } from '../../src/tools/source/project.ts';
import { folderWith } from '../support/files.js';
import { wired } from './project.js';

const PATHS = { '@/*': ['./src/*'] };
const config = (options, rest) =>
  JSON.stringify({
    compilerOptions: { module: 'preserve', moduleResolution: 'bundler', ...options },
    ...rest,
  });
const COMMENTED = `// Café\r\n${config({ paths: PATHS })}`;
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));

function compilerFinds(configPath, from, specifier) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(configPath, {}, host);
  const { resolvedModule } = ts.resolveModuleName(specifier, from, options, ts.sys);
  return join(resolvedModule.resolvedFileName);
}

/** `src/app.ts` imports `specifier`, and is compiled with the config named `by`. */
const CASES = {
  paths: { files: { 'tsconfig.json': config({ paths: PATHS }) } },
  'paths in Windows-1252': { files: { 'tsconfig.json': Buffer.from(COMMENTED, 'latin1') } },
  'paths in UTF-8 with a byte-order mark': { files: { 'tsconfig.json': `\ufeff${COMMENTED}` } },
  'paths in UTF-16': { files: { 'tsconfig.json': utf16(COMMENTED) } },
  'paths in big-endian UTF-16': { files: { 'tsconfig.json': utf16(COMMENTED).swap16() } },
  'paths in a base config in Windows-1252': {
    files: {
      'tsconfig.json': '{ "extends": "./base" }',
      'base.json': Buffer.from(COMMENTED, 'latin1'),
    },
  },
  'paths with backslashes': {
    files: { 'tsconfig.json': config({ paths: { '@/*': ['.\\src\\*'] } }) },
  },
  'paths in a jsconfig.json': {
    files: { 'jsconfig.json': config({ paths: PATHS }) },
    by: 'jsconfig.json',
  },
  'the longest prefix in paths, and its second target': {
    files: {
      'tsconfig.json': config({ paths: { '*': ['./x/*'], '@/*': ['./none/*', './src/*'] } }),
      'x/@/db.ts': '',
    },
  },
  'an exact name in paths': {
    files: { 'tsconfig.json': config({ paths: { ...PATHS, '@/db': ['./x.ts'] } }), 'x.ts': '' },
  },
  'paths that lead to declarations': {
    files: { 'tsconfig.json': config({ paths: { '@/*': ['./types/*'] } }), 'types/db.d.ts': '' },
  },
  'paths that start with #': {
    files: { 'tsconfig.json': config({ paths: { '#/*': ['./src/*'] } }) },
    specifier: '#/db.js',
  },
  'paths before an installed package': {
    files: {
      'tsconfig.json': config({ paths: { db: ['./src/db'] } }),
      'node_modules/db/index.d.ts': '',
    },
    specifier: 'db',
  },
  'paths that lead to JavaScript, before an installed package': {
    files: {
      'tsconfig.json': config({ allowJs: true, paths: { db: ['./db.js'] } }),
      'db.js': '',
      'node_modules/db/index.d.ts': '',
    },
    specifier: 'db',
  },
  'an installed package where paths lead nowhere': {
    files: {
      'tsconfig.json': config({ paths: { '*': ['./src/*'] } }),
      'node_modules/@types/pg/index.d.ts': '',
    },
    specifier: 'pg',
  },
  baseUrl: { files: { 'tsconfig.json': config({ baseUrl: 'src' }) }, specifier: 'db' },
  "a package's imports beside a baseUrl": {
    files: {
      'tsconfig.json': config({ baseUrl: 'src' }),
      'package.json': '{ "imports": { "#db.js": "./src/db.js" } }',
      'src/index.ts': '',
    },
    specifier: '#db.js',
  },
  'inherited paths below an own baseUrl': {
    files: {
      'tsconfig.json': config({ baseUrl: 'src' }, { extends: './x/base.json' }),
      'x/base.json': config({ paths: { '@/*': ['*'] } }),
    },
  },
  'a baseUrl that null takes back': {
    files: {
      'tsconfig.json': config({ baseUrl: null, paths: PATHS }, { extends: './x/base.json' }),
      'x/base.json': config({ baseUrl: '.' }),
    },
  },
  'null for other settings': {
    files: {
      'tsconfig.json': config(
        { paths: PATHS, outDir: null, rootDir: null, rootDirs: null, moduleSuffixes: null },
        { files: null, include: null, exclude: null, references: null },
      ),
    },
  },
  'two base configs that share a third': {
    files: {
      'tsconfig.json': '{ "extends": ["./a.json", "./b.json"] }',
      'a.json': config({ paths: {} }, { extends: './c.json' }),
      'b.json': '{ "extends": "./c.json" }',
      'c.json': config({ paths: PATHS }),
    },
  },
  "configDir in a config that a package's exports name": {
    files: {
      'tsconfig.json': '{ "extends": "shared/strict" }',
      'node_modules/shared/package.json': '{ "exports": { "./strict": "./configs/a.json" } }',
      'node_modules/shared/configs/a.json': config({ paths: { '@/*': ['${configDir}/src/*'] } }),
    },
  },
  'a base config in a linked workspace': {
    files: {
      'tsconfig.json': '{ "extends": "shared/base.json" }',
      'shared/base.json': config({ paths: { '@/*': ['../src/*'] } }),
    },
    link: 'shared',
  },
  'the referenced config that lists the file': {
    files: {
      'tsconfig.json':
        '{ "files": [], "references": [{ "path": "./a.json" }, { "path": "./b.json" }, { "path": "./c.json" }] }',
      'a.json': config({ paths: {} }, { include: ['src/**/*.test.ts'] }),
      'b.json': config({ paths: {} }, { include: ['src'], exclude: ['**/app.*'] }),
      'c.json': config({ paths: PATHS }, { include: ['src/**/*'] }),
    },
    by: 'c.json',
  },
  'a config further up, if the nearest does not list the file': {
    files: {
      'tsconfig.json': config({ paths: PATHS }),
      'src/tsconfig.json': config({}, { include: ['scripts'] }),
    },
  },
  rootDirs: {
    files: { 'tsconfig.json': config({ rootDirs: ['src', 'made'] }), 'made/api.ts': '' },
    specifier: './api.js',
  },
  'moduleSuffixes behind paths': {
    files: {
      'tsconfig.json': config({ paths: PATHS, moduleSuffixes: ['.ios', ''] }),
      'src/db.ios.ts': '',
    },
  },
  customConditions: {
    files: {
      'tsconfig.json': config({ customConditions: ['source'] }),
      'node_modules/db/package.json': '{ "exports": { "source": "./a.ts", "types": "./b.d.ts" } }',
      'node_modules/db/a.ts': '',
      'node_modules/db/b.d.ts': '',
    },
    specifier: 'db',
  },
};

for (const name of ['plain', 'C#/shop']) {
  describe(`the tools resolve imports as TypeScript does, in a folder named ${name}`, () => {
    for (const [title, each] of Object.entries(CASES)) {
      const { files, specifier = '@/db', by = 'tsconfig.json', link } = each;
      it(title, () => {
        const all = below(name, { 'src/app.ts': '', 'src/db.ts': '', ...files });
        const root = join(folderWith(all), name);
        if (link) {
          mkdirSync(join(root, 'node_modules'));
          symlinkSync(join(root, link), join(root, 'node_modules', link), 'junction');
        }
        const from = join(root, 'src/app.ts');
        const { locator } = new Project(new Disk(), new Parser('A test'));
        expect(locator.locate(from, specifier)).to.equal(
          compilerFinds(join(root, by), from, specifier),
        );
      });
    }
  });
}

describe('wire writes a list and an aliased import', () => {
  const SOURCE = {
    'src/db.ts': 'export class Db {}',
    'src/users.ts': "import type { Db } from '@/db'; export class Users { constructor(db: Db) {} }",
    'src/app.ts':
      "import di from 'fluent-di';\nimport { Users } from '@/users';\ndi.register(Users);\n",
  };
  const projects = {
    'below a folder named C#': below('C#', { ...SOURCE, 'tsconfig.json': COMMENTED }),
    'with a tsconfig.json in Windows-1252': {
      ...SOURCE,
      'tsconfig.json': Buffer.from(COMMENTED, 'latin1'),
    },
    'with "outDir": null': { ...SOURCE, 'tsconfig.json': config({ paths: PATHS, outDir: null }) },
    'with settings of the wrong type, and a config that extends itself': {
      ...SOURCE,
      'tsconfig.json': config(
        { paths: { ...PATHS, other: null }, outDir: false, rootDirs: 'src' },
        { extends: ['./tsconfig.json', null], references: [null, {}] },
      ),
    },
  };
  for (const [title, files] of Object.entries(projects)) {
    it(title, () =>
      expect(wired(files).text).to.include("import { Db } from '@/db';\ndi.register(Users, [Db]);"),
    );
  }
});
