// Bundles and imports a separate copy of the library. A framework that bundles each route
// separately leaves several such copies in one process.

import { join } from 'node:path';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import { projectWith } from '../support/files.js';
import { thrownBy } from '../support/helpers.js';

function copy() {
  const folder = projectWith({
    'in.js': "export * from 'fluent-di'; export * from 'fluent-di/http';",
  });
  const outfile = join(folder, 'out.js');
  buildSync({
    entryPoints: [join(folder, 'in.js')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
  });
  return import(outfile);
}

describe('two copies of the library', () => {
  let one;
  let other;
  before(async () => {
    [one, other] = await Promise.all([copy(), copy()]);
    expect(one.createResolver).not.to.equal(other.createResolver);
  });

  it("accept each other's list items, tokens and classes", () => {
    class Db {}
    const PORT = other.token('port');
    const app = one
      .createResolver()
      .register(Db)
      .asSingleton()
      .register(PORT)
      .instance(80)
      .tag('t');
    const items = [other.value(1), other.optional(Db), other.tagged('t'), other.lazy(Db)];
    const collect = (...args) => [...args.slice(0, 3), args[3]()];
    const expected = [1, new Db(), [80], new Db()];
    expect(app.register('all').asFunction(collect, items).resolve('all')).to.deep.equal(expected);
    expect(app.invoke([...items, collect])).to.deep.equal(expected);
    expect(thrownBy(() => app.resolve(other.token('gone'))).message).to.include("'gone' is not");
  });

  it("recognise each other's DependencyResolverException with instanceof", () => {
    class Own extends other.DependencyResolverException {}
    const error = thrownBy(() => one.createResolver().resolve('x'));
    const classes = [other.DependencyResolverException, Own];
    const kinds = [error, new Own(), new Error(), null].map((each) =>
      classes.map((type) => each instanceof type),
    );
    expect(kinds.join(' ')).to.equal('true,false true,true false,false false,false');
  });

  it('share request scopes through scopeOf() and currentScope()', async () => {
    const app = one
      .createResolver()
      .register('outside')
      .asFunction(() => [one.currentScope()], [])
      .asSingleton();
    const request = new Request('http://localhost/');
    const handler = other.fetchScope(app, () => [
      one.scopeOf(request) === one.currentScope(),
      one.currentScope().resolve('request') === request,
      ...one.currentScope().resolve('outside'),
    ]);
    expect(await handler(request)).to.deep.equal([true, true, undefined]);
  });
});
