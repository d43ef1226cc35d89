import { expect } from 'chai';
import { graph, validate, warnings } from '../../src/inspect/index.ts';
import { autowired, fails, hot, loose } from '../support/helpers.js';

const TRANSFORMERS = {
  'adds a prefix': (name) => `shop.${name}`,
  'upper-cases': (name) => name.toUpperCase(),
  'strips the $': (name) => name.replace('$', ''),
  'knows only its own names': (name) => ({ db: 'database' })[name],
};

class Takes {
  #given;

  constructor($resolver, $signal, $services, $consumer) {
    this.#given = { $resolver, $signal, $services, $consumer };
  }

  get given() {
    return this.#given;
  }
}

function expectBuiltIns({ $resolver, $signal, $services, $consumer }) {
  expect($resolver.resolve('port')).to.equal(80);
  expect($signal).to.be.instanceOf(AbortSignal);
  expect($services.port).to.equal(80);
  expect($consumer).to.equal('page');
}

for (const [title, transformer] of Object.entries(TRANSFORMERS)) {
  describe(`the built-in names under a name transformer that ${title}`, () => {
    const wire = (app) =>
      app
        .setNameTransformer(transformer)
        .register('port')
        .instance(80)
        .register('page')
        .asFunction((part) => part, ['part'])
        .register('part');

    it('are injected into a constructor, before and after it is compiled', () => {
      for (const app of [autowired(), loose().autowired()]) {
        wire(app).as(Takes);
        expectBuiltIns(app.resolve('page').given);
        expectBuiltIns(hot(() => app.resolve('page')).given);
      }
    });

    it('are injected into the destructured parameter of a factory', () => {
      const app = wire(autowired()).asFunction(({ $resolver, $signal, $services, $consumer }) => ({
        $resolver,
        $signal,
        $services,
        $consumer,
      }));
      expectBuiltIns(app.resolve('page'));
      expect(validate(app)).to.deep.equal([]);
    });

    it('are injected by invoke(), partial() and inject()', () => {
      const app = autowired().setNameTransformer(transformer);
      const target = { $resolver: null };
      app.inject(target);
      expect(target.$resolver).to.equal(app);
      expect(app.invoke(($resolver) => $resolver)).to.equal(app);
      expect(app.partial(($resolver) => $resolver)('extra')).to.equal(app);
    });

    it('count as filled for warnings() outside strict mode', () => {
      expect(warnings(wire(loose().autowired()).as(Takes))).to.deep.equal([]);
    });

    it('are known to validate(), graph(), canInvoke() and dependenciesOf()', () => {
      const app = wire(autowired()).as(Takes);
      const untransformed = wire(autowired())
        .as(Takes)
        .setNameTransformer((name) => name);
      expect(validate(app)).to.deep.equal([]);
      expect(graph(app)).to.deep.equal(graph(untransformed));
      expect(app.canInvoke(($signal) => $signal)).to.equal(true);
      expect(app.dependenciesOf(({ $signal }) => $signal)).to.deep.equal(['$signal']);
    });
  });
}

describe('a name transformer that gives a built-in name another meaning', () => {
  const prefixed = () =>
    autowired()
      .setNameTransformer((name) => `shop.${name}`)
      .register('page')
      .asFunction(($signal) => $signal);

  it('injects the service that is registered under the transformed name', () => {
    const app = prefixed().register('shop.$signal').instance('own');
    expect(hot(() => app.resolve('page'))).to.equal('own');
  });

  it('injects the service of the transformed name only in the child that registers it, also once compiled', () => {
    const app = prefixed();
    expect(hot(() => app.resolve('page'))).to.be.instanceOf(AbortSignal);
    expect(app.create().register('shop.$signal').instance('own').resolve('page')).to.equal('own');
    expect(app.resolve('page')).to.be.instanceOf(AbortSignal);
  });

  it('tells an interceptor the name that each resolver really injects', () => {
    const told = [];
    const app = prefixed().intercept('page', ({ dependencies }, next) => {
      told.push(...dependencies);
      return next();
    });
    app.resolve('page');
    app.create().register('shop.$signal').instance('own').resolve('page');
    expect(told).to.deep.equal(['$signal', 'shop.$signal']);
  });

  it('still requires a transformed name that is declared with fromScope()', () => {
    const app = prefixed().register('shop.$signal').fromScope();
    fails(() => app.resolve('page'), 'ERR_NOT_REGISTERED', { path: ['page', 'shop.$signal'] });
  });

  it('injects a local of invoke() that has the written or the transformed name', () => {
    for (const name of ['$signal', 'shop.$signal']) {
      const options = { locals: { [name]: 'local' } };
      expect(prefixed().invoke(($signal) => $signal, options)).to.equal('local');
      expect(prefixed().invoke(({ $signal }) => $signal, options)).to.equal('local');
    }
  });

  it('may map any name onto a built-in one', () => {
    const app = autowired().setNameTransformer(() => '$resolver');
    expect(app.invoke((container) => container)).to.equal(app);
    expect(app.invoke(($services) => $services)).to.equal(app);
  });
});
