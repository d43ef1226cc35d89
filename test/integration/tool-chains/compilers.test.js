import { transformSync as babel } from '@babel/core';
import { expect } from 'chai';
import { buildSync, transformSync } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import ts from 'typescript-5.9';
import { autowired, fails } from '../../support/helpers.js';

const SOURCE = `
  class Base { constructor(db, logger) { this.got = [db, logger]; } }
  class Plain extends Base {}
  class WithFields extends Plain { field = 1; later = async () => 2; }
  class Forwarding extends Base { constructor(...args) { super(...args); this.more = 1; } }
  class Empty extends Base { later = async () => 2; constructor() { super(); } }
  class Defaulted extends Base { constructor(size = 1) { super(size); } }
  Object.assign(out, { Base, Plain, WithFields, Forwarding, Empty, Defaulted });
`;

const withBabel = (code, targets) =>
  babel(code, {
    presets: [['@babel/preset-env', { targets }]],
    cwd: 'test/integration',
    sourceType: 'script',
  }).code;
const instrument = (code) => createInstrumenter().instrumentSync(code, 'sample.js');
const withTypeScript = (target) => ts.transpile(SOURCE, { target });

function run(code) {
  const out = {};
  new Function('out', code)(out);
  return out;
}

const services = () => autowired().register('db').instance('DB').register('logger').instance('LOG');

describe('compiled classes @evaluates', () => {
  const compilers = {
    'esbuild, ES2015': () => transformSync(SOURCE, { target: 'es2015' }).code,
    'Babel, ES5': () => withBabel(SOURCE, 'ie 11'),
    'Babel, ES2015': () => withBabel(SOURCE, 'chrome 60'),
    'TypeScript, ES5': () => withTypeScript('es5'),
    'TypeScript, ES2015': () => withTypeScript('es2015'),
    Istanbul: () => instrument(SOURCE),
    'Istanbul over Babel': () => instrument(withBabel(SOURCE, 'ie 11')),
    'Istanbul over esbuild': () => instrument(transformSync(SOURCE, { target: 'es2015' }).code),
  };
  for (const [title, compile] of Object.entries(compilers)) {
    it(`keep their dependencies through ${title}`, () => {
      const classes = run(compile());
      const got = (name) => services().register('it').as(classes[name]).resolve('it').got;
      for (const name of ['Base', 'Plain', 'WithFields', 'Forwarding']) {
        expect(got(name), name).to.deep.equal(['DB', 'LOG']);
      }
      expect(got('Empty')).to.deep.equal([undefined, undefined]);
      expect(services().dependenciesOf(classes.Defaulted)).to.not.include('db');
    });
  }

  it('get an error that names the cause when esbuild renames a shadowing parameter', () => {
    const contents = `const logger = out.x;
      class Renamed { constructor(logger) { this.got = logger; } }
      class Listed extends Renamed { static $inject = ['logger']; }
      class Keyed { constructor({ logger }) { this.got = logger; } }
      Object.assign(out, { logger, Renamed, Listed, Keyed });`;
    const classes = run(
      buildSync({ stdin: { contents }, bundle: true, write: false }).outputFiles[0].text,
    );
    const make = (name) => services().register('it').as(classes[name]).resolve('it');
    fails(() => make('Renamed'), 'ERR_NOT_REGISTERED', {
      path: ['it', 'logger2'],
      message: ["Did you mean 'logger'?", 'Build tools rename parameters', 'fluent-di/plugin'],
    });
    expect([make('Listed').got, make('Keyed').got]).to.deep.equal(['LOG', 'LOG']);
  });
});
