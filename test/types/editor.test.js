import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript-5.9';
import { projectWith } from '../support/files.js';

const FILES = {
  'names.ts': `import { token } from 'fluent-di';
export const DB_URL = token<string>('db url');
export class Db { constructor(readonly url: string) {} }`,
  'wiring.ts': `import { createResolver } from 'fluent-di';
import { DB_URL, Db } from './names.js';
export const app = createResolver()
  .register(DB_URL).instance('memory:')
  .register(Db, [DB_URL])
  .register('first').instance('x')
  .register('users').asFunction((db) => db.url, [Db]);
app.resolve(Db);
app.register('a').as(Db).withConstructor().param().ref('');
app.register('b').as(Db, ['']);
app.resolve('');`,
};

describe('in an editor', () => {
  let service;
  let wiring;
  before(() => {
    const project = projectWith(FILES);
    wiring = join(project, 'wiring.ts');
    service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, types: [] }),
      getScriptFileNames: () => Object.keys(FILES).map((file) => join(project, file)),
      getScriptVersion: () => '1',
      getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(readFileSync(file, 'utf8')),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
    });
  });
  const at = (text, offset) => FILES['wiring.ts'].indexOf(text) + offset;

  for (const [name, uses] of Object.entries({ Db: 6, DB_URL: 3 })) {
    it(`go to definition works on ${name} in a list`, () => {
      const [{ fileName, textSpan }] = service.getDefinitionAtPosition(wiring, at(`[${name}]`, 1));
      expect(basename(fileName)).to.equal('names.ts');
      expect(textSpan.start).to.equal(FILES['names.ts'].indexOf(name));
    });

    it(`renaming ${name} changes every use`, () => {
      const places = service.findRenameLocations(wiring, at(`[${name}]`, 1), false, false, {});
      expect(places.map(({ fileName }) => basename(fileName)).sort()).to.deep.equal([
        'names.ts',
        ...Array(uses).fill('wiring.ts'),
      ]);
    });
  }

  for (const start of ["ref('')", "['']", "resolve('')"]) {
    it(`${start} completes the registered names`, () => {
      const { entries } = service.getCompletionsAtPosition(wiring, at(start, start.length - 2), {});
      expect(entries.map(({ name }) => name)).to.include.members(['first', 'users']);
    });
  }
});
