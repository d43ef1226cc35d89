import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { expect } from 'chai';
import { esbuild, rollup, vite, webpack } from '../../../dist/plugin.node.js';
import { projectWith } from '../../support/files.js';
import { BUNDLERS, ENTRY, EXPECTED, unbundled } from './bundlers.js';

const plugin = { esbuild, rollup, vite, webpack };

const run = (files) =>
  spawnSync(process.execPath, ['main.js'], { cwd: projectWith(files), encoding: 'utf8' });

function positionOf(text, part) {
  const lines = text.slice(0, text.indexOf(part)).split('\n');
  return { line: lines.length, column: lines.at(-1).length };
}

describe('the plugin in real bundlers', () => {
  it('the sample application prints the expected line when it is not bundled', () => {
    expect(run(unbundled()).stdout.trim()).to.equal(EXPECTED);
  });

  for (const [name, bundle] of Object.entries(BUNDLERS)) {
    const title = name === 'webpack' ? `${name} @evaluates` : name;
    it(`${title}: a minified bundle prints the expected line, drops unused code and has a correct source map`, async () => {
      const { code, map } = await bundle([plugin[name]()]);
      const { stdout, stderr } = run({ 'main.js': code });
      expect(stdout.trim(), stderr.slice(-500)).to.equal(EXPECTED);
      expect(code).to.not.match(/UNUSED_(CLASS|FUNCTION|ARROW)/);

      const found = originalPositionFor(new TraceMap(map), positionOf(code, '`${this.dataSource}'));
      expect(found.source).to.match(/services\.ts$/);
      expect(found).to.include(
        positionOf(readFileSync(resolve(ENTRY, '../services.ts'), 'utf8'), '`${this.dataSource}'),
      );
    });

    it(`${title}: without the plugin, the error of a minified bundle advises fluent-di/plugin`, async () => {
      const { stderr } = run({
        'main.js': "import('./bundle.js').catch((error) => console.error(error.message));",
        'bundle.js': (await bundle([])).code,
      });
      expect(stderr).to.match(/^Build tools rename parameters; .* use fluent-di\/plugin\.$/m);
    });
  }

  it('honours include and exclude', async () => {
    const recorded = async (options) =>
      (await BUNDLERS.esbuild([plugin.esbuild(options)])).code.includes('(dataSource,pageSize=0)');
    const options = [
      { exclude: '**/services.ts' },
      { include: /main\.ts$/ },
      { include: ['**/app/*.ts'] },
    ];
    expect(await Promise.all(options.map(recorded))).to.deep.equal([false, false, true]);
  });
});
