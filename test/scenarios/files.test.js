// Typical uses of containers that load their wiring from files, rewritten for fluent-di.

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect } from 'chai';
import { configure } from '../../src/config/index.ts';
import di, { createResolver } from '../../src/index.ts';
import { exposeModules, loadConfig, loadDirectory, registerModule } from '../../src/node/index.ts';
import { folderWith } from '../support/files.js';
import { Box } from '../support/helpers.js';

describe('coming from freight.js', () => {
  it('builds a castle from JSON, with classes and values supplied afterwards', () => {
    const tower = { $ref: 'tower' };
    const app = configure(createResolver(), {
      services: {
        sword: { factory: { $ref: 'forge' }, args: ['steel'] },
        knight: {
          class: { $ref: 'Knight' },
          lifetime: 'singleton',
          args: [{ weapon: { $ref: 'sword' } }],
          tags: ['people'],
        },
        tower: { class: { $ref: 'Tower' }, args: [{ $ref: 'height' }] },
        castle: {
          class: { $ref: 'Castle' },
          args: [{ $ref: 'knight' }, [[tower, tower], [tower]]],
        },
      },
    });
    for (const name of ['Knight', 'Tower', 'Castle'])
      app.register(name).instance(class extends Box {});
    app
      .register('forge')
      .instance((metal) => `${metal} sword`)
      .register('height')
      .instance(30);

    const [knight, towers] = app.resolve('castle').args;
    expect(knight.args).to.deep.equal([{ weapon: 'steel sword' }]);
    expect([app.resolve('castle').args[0], ...app.resolveTagged('people')]).to.have.members([
      knight,
      knight,
    ]);
    expect(towers.map((row) => row.map(({ args }) => args[0]))).to.deep.equal([[30, 30], [30]]);
    expect(new Set(towers.flat()).size).to.equal(3);
  });
});

describe('coming from a bean file', () => {
  it('wires a named context, runs its lifecycle, and takes mocks from a second file', async () => {
    const log = [];
    class Facade {
      start(context) {
        log.push(
          `start ${this.options.transports[0].kind} ${this.cache.args} ${context.resolve('host')}`,
        );
      }
      sleep() {
        log.push('sleep');
      }
      wake() {
        log.push('wake');
      }
      destroy() {
        log.push('destroy');
      }
    }
    const types = {
      app: {
        net: {
          Facade,
          Http: class {
            kind = 'http';
          },
        },
        Cache: Box,
      },
      mocks: {
        Http: class {
          kind = 'mock';
        },
      },
    };
    const folder = folderWith({
      'beans.json': `{
        "values": { "host": "example.test" },
        "services": {
          "transport": { "class": "app.net.Http", "lifetime": "singleton" },
          "facade": {
            "class": "app.net.Facade", "eager": true,
            "properties": {
              "options": { "transports": [{ "$ref": "transport" }] },
              "cache": { "$new": { "class": "app.Cache", "args": [64] } } // an inline bean
            },
            "init": { "method": "start", "args": [{ "$ref": "$resolver" }] },
            "pause": "sleep", "resume": "wake", "dispose": "destroy"
          }
        }
      }`,
      'mocks.json': '{ "services": { "transport": { "class": "mocks.Http" } } }',
    });
    for (const files of [['beans.json'], ['beans.json', 'mocks.json']]) {
      await loadConfig(
        di.getDefaultDependencyResolver('beans'),
        files.map((file) => join(folder, file)),
        { types },
      );
      for (const method of ['start', 'pause', 'resume', 'disposeAsync'])
        await di.getDefaultDependencyResolver('beans')[method]();
    }
    expect(log).to.deep.equal(
      ['http', 'mock'].flatMap((kind) => [
        `start ${kind} 64 example.test`,
        'sleep',
        'wake',
        'destroy',
      ]),
    );
  });
});

describe('coming from ahoy-di', () => {
  it('loads directories, honours annotations, overrides, forces loading and serves require()', async () => {
    const service = (source, notes) =>
      `module.exports = Object.assign(${source}, ${JSON.stringify(notes)})`;
    const first = folderWith({
      'foo.js': service('() => "first foo"', {}),
      'db/index.js': service('(url) => Promise.resolve({ url })', {
        '@singleton': true,
        '@require': ['url'],
      }),
      'bar.js': service('(...got) => ({ got })', {
        '@singleton': true,
        '@require': ['foo', 'db', 'mailer'],
      }),
      'mailer.js': service('() => "real mailer"', {}),
      'watcher.js': service('(log) => log.push("forced")', { '@eager': true, '@require': ['log'] }),
    });
    const second = folderWith({
      'foo.js': service('() => "second foo"', {}),
      'url.js': 'module.exports = "from a file"',
    });
    const log = [];
    const app = createResolver().register('url').instance('constant').register('log').instance(log);
    await loadDirectory(app, [first, second]);
    await registerModule(app, 'mailer', () => 'mock mailer').start();

    const bar = await app.resolveAsync('bar');
    expect([log, bar.got]).to.deep.equal([
      ['forced'],
      ['second foo', { url: 'constant' }, 'mock mailer'],
    ]);
    const undo = exposeModules(app, 'container');
    expect(createRequire(import.meta.url)('container/bar')).to.equal(bar);
    undo();
  });
});
