// Each application runs on tsyringe or InversifyJS, is moved with wire --add, and must then build
// the same objects.

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import ts from 'typescript-5.9';
import { wired } from './project.js';

const SHOW = `const seen = new Map();
  const shape = (it: any): unknown => Array.isArray(it) ? it.map(shape) : typeof it !== 'object' ? it : seen.has(it) ? seen.get(it)
    : seen.set(it, '#' + seen.size) && [it.constructor.name, ...Object.values(it).map(shape)];
  export const show = (...roots: unknown[]) => console.log(JSON.stringify(roots.map(shape)));`;

const LIBRARIES = {
  tsyringe: {
    options: {},
    'services.ts': `import 'reflect-metadata';
      import { inject, injectable, injectAll, singleton } from 'tsyringe';
      export interface Mailer { url: string }
      @singleton() export class Db { constructor(@inject('url') readonly url: string) {} }
      @injectable() export class Smtp implements Mailer { constructor(@inject('url') readonly url: string) {} }
      @injectable() export class Check { kind = 'check'; }
      @injectable() export class Repo { constructor(readonly db: Db) {} }
      @injectable() export class Users { constructor(readonly repo: Repo, @inject('mailer') readonly mailer: Mailer) {} }
      @injectable() export class Api { constructor(readonly users: Users, readonly repo: Repo, @injectAll('checks') readonly checks: Check[]) {} }`,
    real: `import { Api, Check, Smtp } from './services.js';
      import { container } from 'tsyringe';
      container.register('url', { useValue: 'memory:' }).register('mailer', Smtp).register('checks', Check);
      show(container.resolve(Api), container.resolve(Api));`,
    moved: `import { Api, Check, Smtp } from './services.js';
      const app = createResolver().register('url').instance('memory:').register('mailer').as(Smtp).register(Check).tag('checks');
      app.register(Api);
      show(app.resolve(Api), app.resolve(Api));`,
  },
  inversify: {
    options: { singletons: true },
    'services.ts': `import { inject, injectable } from 'inversify';
      export interface Clock { now: number }
      export const TYPES = { Clock: Symbol('Clock'), Port: Symbol('Port') };
      @injectable() export class FixedClock implements Clock { now = 1; }
      @injectable() export class Db { constructor(@inject(TYPES.Port) readonly port: number) {} }
      @injectable() export class Repo { constructor(@inject(Db) readonly db: Db, @inject(TYPES.Clock) readonly clock: Clock) {} }
      @injectable() export class Api { constructor(@inject(Repo) readonly repo: Repo, @inject(Db) readonly db: Db) {} }`,
    real: `import { Container } from 'inversify';
      import { Api, Db, FixedClock, Repo, TYPES } from './services.js';
      const container = new Container({ defaultScope: 'Singleton' });
      container.bind(TYPES.Port).toConstantValue(80);
      container.bind(TYPES.Clock).to(FixedClock).inTransientScope();
      for (const type of [Db, Repo]) container.bind(type).toSelf();
      container.bind(Api).toSelf().inTransientScope();
      show(container.get(Api), container.get(Api));`,
    moved: `import { Api, FixedClock, TYPES } from './services.js';
      const app = createResolver<any>();
      app.register(TYPES.Port).instance(80);
      app.register(TYPES.Clock).as(FixedClock);
      app.register(Api);
      show(app.resolve(Api), app.resolve(Api));`,
  },
};

describe('an application that is moved to fluent-di with wire --add @evaluates', () => {
  for (const [library, { options, real, moved, ...sources }] of Object.entries(LIBRARIES)) {
    it(`builds the same objects as ${library}, with and without its decorators`, () => {
      const head = "import { show } from './show.js';\n";
      const files = {
        ...sources,
        'show.ts': SHOW,
        'real.ts': head + real,
        'app.ts': `${head}import { createResolver } from 'fluent-di';\n${moved}`,
      };
      const { folder, questions } = wired(files, { add: true, ...options }, [
        library,
        'reflect-metadata',
      ]);
      function output(main, edit = (code) => code) {
        const settings = {
          target: 'es2022',
          module: 'es2022',
          experimentalDecorators: true,
          emitDecoratorMetadata: true,
        };
        for (const file of readdirSync(folder).filter((name) => name.endsWith('.ts')))
          writeFileSync(
            join(folder, file.replace('.ts', '.js')),
            ts.transpile(edit(readFileSync(join(folder, file), 'utf8')), settings),
          );
        return execFileSync(process.execPath, [main], { cwd: folder, encoding: 'utf8' });
      }
      const expected = output('real.js');
      expect([questions, expected.includes('"Db"')]).to.deep.equal([[], true]);
      expect([
        output('app.js'),
        output('app.js', (code) => code.replace(/@\w+\(.*?\) /g, '')),
      ]).to.deep.equal([expected, expected]);
    });
  }
});
