import { projectWith } from '../../support/files.js';
import { passes } from '../../support/tools.js';

describe("in users' test runners @evaluates", () => {
  for (const environment of ['node', 'jsdom']) {
    it(`the loaders work under Jest, and messages keep their cause (${environment})`, () => {
      const files = {
        'package.json': '{}',
        'services/mailer.js': "module.exports = () => 'real';",
        'services/clock.js': "module.exports = () => 'real';",
        'config.json': '{ "values": { "port": 80 } }',
        'app.test.js': `const { createResolver } = require('fluent-di');
          const { exposeModules, loadConfig, loadDirectory, shutdown } = require('fluent-di/node');
          jest.mock('./services/clock.js', () => () => 'mock');
          test('loads', async () => {
            const app = await loadDirectory(await loadConfig(createResolver(), 'config.json'), 'services');
            expect(['port', 'mailer', 'clock'].map((name) => app.resolve(name))).toEqual([80, 'real', 'mock']);
            await expect(loadConfig(app, 'missing.json')).rejects.toThrow('does not exist');
            app.register('file').instance(1).onDispose(() => require('fs').readFileSync('missing.txt'));
            await expect(shutdown(app)).rejects.toThrow('ENOENT');
          });
          test('says what cannot work', () => {
            expect(() => exposeModules(createResolver(), 'services')).toThrow('Jest');
            const spy = jest.fn((db) => db);
            expect(() => createResolver().invoke(spy)).toThrow('pass a list');
          });`,
      };
      passes(
        projectWith(files, ['jest-environment-jsdom']),
        'jest',
        `--env=${environment}`,
        '--transform={}',
      );
    });
  }

  it('Jest 28, which does not support package.json imports, loads one copy of the library', () => {
    const files = {
      'package.json': '{}',
      'app.test.js': `const { createResolver } = require('fluent-di');
        const { fork } = require('fluent-di/testing');
        test('loads', () => {
          expect(fork(createResolver().register('a').instance(1)).resolve('a')).toBe(1);
        });`,
    };
    passes(projectWith(files), 'jest 28', '--transform={}');
  });

  it("Vitest's mocks reach a directory through import.meta.glob", () => {
    const files = {
      'services/mailer.js': "export default () => 'real';",
      'app.test.js': `import { basename } from 'node:path';
        import { createResolver } from 'fluent-di';
        import { registerModule } from 'fluent-di/node';
        import { expect, test, vi } from 'vitest';
        vi.mock('./services/mailer.js', () => ({ default: () => 'mock' }));
        test('loads', () => {
          const app = createResolver();
          const modules = import.meta.glob('./services/*.js', { eager: true, import: 'default' });
          for (const [path, exported] of Object.entries(modules)) registerModule(app, basename(path, '.js'), exported);
          expect(app.resolve('mailer')).toBe('mock');
        });`,
    };
    passes(projectWith(files, ['vitest']), 'vitest', 'run');
  });
});
