import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import di4js from 'di4js';
import di, { createResolver, DependencyResolver } from '../../src/index.ts';
import { box, fails, hot, rejects } from '../support/helpers.js';

describe('the default export', () => {
  afterEach(() => di.setDefaultDependencyResolver(null));

  it("has package.json's version", () => {
    expect(di.version).to.equal(JSON.parse(readFileSync('package.json', 'utf8')).version);
  });

  it('has every member of di4js except the interfaces', () => {
    const missing = Object.getOwnPropertyNames(di4js).filter((key) => !(key in di));
    expect(missing).to.have.members([
      'IDependencyResolver',
      'IInstanceFactory',
      'INameTransformer',
    ]);
  });

  it('forwards calls to the current default resolver, also after that is replaced', async () => {
    const { register } = di;
    expect(register('a')).to.equal(di.getDefaultDependencyResolver());
    di.instance(1);
    expect([di.resolve('a'), di.isAutowired]).to.deep.equal([1, false]);
    di.setDefaultDependencyResolver(createResolver({ autowired: true }));
    expect(di.isAutowired).to.equal(true);
    await rejects(di.resolveAsync('a'), 'ERR_NOT_REGISTERED');
  });

  it('keeps named resolvers apart', () => {
    const named = di.getDefaultDependencyResolver('admin');
    expect(named)
      .to.be.instanceOf(DependencyResolver)
      .and.equal(di.getDefaultDependencyResolver('admin'));
    expect(named).to.not.equal(di.getDefaultDependencyResolver());
    const mine = createResolver();
    di.setDefaultDependencyResolver(mine, 'admin');
    expect(di.getDefaultDependencyResolver('admin')).to.equal(mine);
    for (const bad of ['admin', {}, di])
      fails(() => di.setDefaultDependencyResolver(bad), 'ERR_INVALID_ARGUMENT');
    fails(() => di.getDefaultDependencyResolver(1), 'ERR_INVALID_ARGUMENT');
  });

  it('logs the dependency tree while debug is on, even for a service on the compiled path', () => {
    const app = box(box(createResolver(), 'engine'), 'car', 'engine');
    hot(() => app.resolve('car'));
    const lines = [];
    const { log } = console;
    console.log = (line) => lines.push(line);
    try {
      di.debug = true;
      app.resolve('car');
      expect(di.debug).to.equal(true);
    } finally {
      di.debug = false;
      app.resolve('car');
      console.log = log;
    }
    expect(lines).to.deep.equal(["-> 'car'", "  -> 'engine'"]);
  });
});
