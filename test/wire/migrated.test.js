// `migrate` gives each symbol a token, while the classes keep their `@inject(symbol)`.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { migrate } from '../../src/tools/migrate/index.ts';
import { wire } from '../../src/tools/wire/index.ts';
import { oldProject } from '../migrate/project.js';

const TYPES = "export const TYPES = { Logger: Symbol('Logger') };";
const BINDING = 'container.bind<Logger>(TYPES.Logger).to(FileLogger);';

/** Migrates an application, then registers a class `Report` with one `parameter`, and wires that. */
function wiredAfterMigrating({ names = TYPES, bindings = BINDING, parameter, more = '' }) {
  const head = `import { Container, inject, injectable, multiInject, named, optional } from 'inversify';
    import { FileLogger, type Logger, OTHER, TYPES } from './names.js';\n`;
  const folder = oldProject({
    'names.ts': `${names}
      export interface Logger { log(): void }
      export class FileLogger implements Logger { log() {} }`,
    'container.ts': `${head}const container = new Container();\n${bindings}`,
  });
  const path = join(folder, 'wiring.ts');
  expect(migrate([join(folder, 'container.ts')], path).questions).to.deep.equal([]);
  writeFileSync(
    join(folder, 'report.ts'),
    `${head}@injectable() export class Report { constructor(${parameter}) {} }`,
  );
  const migrated = readFileSync(path, 'utf8');
  writeFileSync(
    path,
    `import { Report } from './report.js';\n${migrated}${more}\napp.register(Report);\n`,
  );
  const { notes } = wire([path], {});
  return {
    list: /register\(Report, (.*)\);/.exec(readFileSync(path, 'utf8'))?.[1],
    questions: notes.filter(({ kind }) => kind === 'question').map(({ text }) => text),
  };
}

describe('wire, with @inject of a symbol that migrate replaced with a token', () => {
  const certain = {
    'a symbol in an object': {
      parameter: '@inject(TYPES.Logger) logger: Logger',
      list: '[Logger]',
    },
    'a symbol in a constant, beside another token of the same type': {
      names: `${TYPES} export const OTHER = Symbol('audit');`,
      bindings: `${BINDING} container.bind<Logger>(OTHER).to(FileLogger);`,
      parameter: '@inject(OTHER) logger: Logger',
      list: '[OTHER]',
    },
    'a symbol that is bound several times': {
      bindings: BINDING + BINDING,
      parameter: '@multiInject(TYPES.Logger) loggers: Logger[]',
      list: '[tagged(Logger)]',
    },
    'an optional parameter': {
      parameter: '@inject(TYPES.Logger) @optional() logger?: Logger',
      list: '[optional(Logger)]',
    },
    'a Symbol.for() that is written out in both places': {
      bindings: "container.bind<Logger>(Symbol.for('app.log')).to(FileLogger);",
      parameter: "@inject(Symbol.for('app.log')) logger: Logger",
      list: '[appLog]',
    },
    'a Symbol.for() that was bound under another name': {
      names: "export const TYPES = { Logger: Symbol.for('log') }, OTHER = Symbol.for('log');",
      parameter: '@inject(OTHER) logger: Logger',
      list: '[Logger]',
    },
  };
  for (const [title, { list, ...application }] of Object.entries(certain)) {
    it(`writes the token for ${title}`, () => {
      expect(wiredAfterMigrating(application)).to.deep.equal({ list, questions: [] });
    });
  }

  const namesakes = `${TYPES} export const OTHER = { Logger: Symbol('Logger') };`;
  const uncertain = {
    'two symbols of one name have a token each': {
      names: namesakes,
      bindings: `${BINDING} container.bind<Logger>(OTHER.Logger).to(FileLogger);`,
      parameter: '@inject(OTHER.Logger) logger: Logger',
    },
    'the only token may be for another symbol of that name': {
      names: namesakes,
      parameter: '@inject(OTHER.Logger) logger: Logger',
    },
    'a second token has the same description': {
      more: "const Second = token<Logger>('Logger'); app.register(Second).as(FileLogger);",
      parameter: '@inject(TYPES.Logger) logger: Logger',
    },
    'the type of the token does not fit': { parameter: '@inject(TYPES.Logger) logger: number' },
    'the symbol has only named variants': {
      bindings: "container.bind<Logger>(TYPES.Logger).to(FileLogger).whenNamed('file');",
      parameter: '@inject(TYPES.Logger) logger: Logger',
    },
  };
  for (const [title, application] of Object.entries(uncertain)) {
    it(`asks if ${title}`, () => {
      const { list, questions } = wiredAfterMigrating(application);
      expect(list).to.equal(undefined);
      expect(questions).to.have.length(1);
    });
  }
});
