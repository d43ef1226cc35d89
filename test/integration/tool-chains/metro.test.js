import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { expect } from 'chai';
import { installed } from '../../support/files.js';
import { project } from '../platforms/hosts.js';

describe('under Metro, with the conditions of React Native', () => {
  it('import and require load the same copy of the library', () => {
    const cwd = project({
      'package.json': '{}',
      'app.js': `const di = require('fluent-di');
        di.register('shared').instance('one');
        exports.app = di.createResolver().register('a').instance('real');`,
      'main.js': `import di, { resolve } from 'fluent-di';
        import { fork } from 'fluent-di/testing';
        import { app } from './app';
        console.log(fork(app).resolve('a'), di.resolve('shared'), resolve('shared'));`,
      'metro.config.js': `module.exports = {
        watchFolders: [${JSON.stringify(resolve(installed('metro-runtime')))}],
        cacheStores: [],
        maxWorkers: 1,
        resolver: { useWatchman: false, unstable_conditionNames: ['react-native'] },
        transformer: { getTransformOptions: async () => ({ transform: { experimentalImportSupport: true } }) },
      };`,
    });
    const node = (...args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' });
    node(join(installed('metro'), 'src/cli.js'), 'build', 'main.js', '--out', 'out.js');
    expect(node('out.js')).to.equal('real one one\n');
  });
});
