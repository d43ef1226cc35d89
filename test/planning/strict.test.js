import { expect } from 'chai';
import { createResolver, DependencyResolver } from '../../src/index.ts';
import { autowired, Box, box, fails, hot, loose } from '../support/helpers.js';

class Car {
  radio = null;
  stops = [];
  constructor(engine) {
    this.engine = engine;
  }
  visit(place, { day } = {}) {
    this.stops.push(day ? [place, day] : place);
  }
}

describe('strict mode', () => {
  it('refuses an unregistered name that has no default', () => {
    const app = autowired().register('car').as(Car);
    fails(() => app.resolve('car'), 'ERR_NOT_REGISTERED', { path: ['car', 'engine'] });
    fails(() => app.inject(['nope', () => {}]), 'ERR_NOT_REGISTERED', { path: ['nope'] });
    expect(app.invoke(['nope', 5, (a = 1, b = 2) => [a, b]])).to.deep.equal([1, 5]);
  });

  it('refuses a constructor that takes arguments when nothing says what to pass', () => {
    const app = createResolver().register('car').as(Car);
    fails(() => app.resolve('car'), 'ERR_INVALID_ARGUMENT', {
      path: ['car'],
      message: 'withConstructor()',
    });
    expect(app.withConstructor().resolve('car').engine).to.equal(undefined);
    const listed = Object.assign((a) => 'made', { $inject: [] });
    expect(app.register('listed').asFunction(listed).resolve('listed')).to.equal('made');
    expect(
      app
        .register('own')
        .as(Car)
        .setFactory(() => 'made')
        .resolve('own'),
    ).to.equal('made');
  });

  it('throws for as() with an arrow function, advising asFunction(), but accepts built-in classes such as Date', () => {
    const app = createResolver()
      .register('x')
      .as(() => 1)
      .register('date')
      .as(Date)
      .withConstructor();
    fails(() => app.resolve('x'), 'ERR_INVALID_ARGUMENT', { message: 'asFunction()' });
    expect(app.resolve('date')).to.be.instanceOf(Date);
  });

  it('throws ERR_CHAIN_ORDER for a param() that was never given a value', () => {
    const app = createResolver().register('x').as(Box).withConstructor().param();
    fails(() => app.resolve('x'), 'ERR_CHAIN_ORDER', { message: 'val()' });
  });

  it('autowires parameters but not properties, and inject() fills only empty properties', () => {
    const app = autowired().register('engine').instance('E').register('radio').instance('R');
    expect(app.register('car').as(Car).resolve('car').radio).to.equal(null);
    const object = { engine: 0, radio: undefined, other: null };
    app.inject(object);
    expect(object).to.deep.equal({ engine: 0, radio: 'R', other: null });
  });

  it('creates a property that the instance lacks', () => {
    const app = createResolver().register('x').as(Box).withProperties().prop('extra').val(1);
    expect(hot(() => app.resolve('x')).extra).to.equal(1);
  });

  it('calls a method once for each func() that names it', () => {
    const twice = (app) =>
      app
        .register('car')
        .as(Car)
        .withConstructor()
        .withProperties()
        .func('visit')
        .param()
        .val('a')
        .func('visit')
        .param()
        .val('b')
        .resolve('car').stops;
    expect([twice(createResolver()), twice(loose())]).to.deep.equal([['a', 'b'], ['a']]);
  });

  it('refuses a second registration of a name, and keeps the first', () => {
    const app = createResolver().register('a').instance(1);
    fails(() => app.register('a'), 'ERR_INVALID_ARGUMENT', { message: ['replace()', 'tag()'] });
    expect(app.resolve('a')).to.equal(1);
  });

  it('is inherited by children and kept by dispose(), as are the other options', () => {
    const app = autowired();
    const children = [app.create(), new DependencyResolver(app)];
    app.autowired(false).dispose();
    for (const resolver of [app, ...children]) {
      fails(() => resolver.register('car').as(Car).resolve('car'), 'ERR_NOT_REGISTERED');
    }
  });
});

describe('explicit wiring', () => {
  it('mixes param() by order, by name and by index', () => {
    const app = loose()
      .register('x')
      .asFunction((a, b, c, d, e) => [a, b, c, d, e])
      .withParameters();
    app
      .param()
      .val('first')
      .param('a')
      .val('A')
      .param(2)
      .val('old')
      .param()
      .val('second')
      .param(2)
      .val('C');
    expect(app.resolve('x')).to.deep.equal(['A', 'first', 'C', 'second', undefined]);
  });

  it("places a method's arguments by name, index and destructured key", () => {
    const app = createResolver().register('car').as(Car).withConstructor().withProperties();
    app.func('visit').param('day').val(2).param().val('a').func('visit').param(0).val('b');
    expect(hot(() => app.resolve('car')).stops).to.deep.equal([['a', 2], 'b']);
  });

  it('takes effect when steps are added after the service has been resolved', () => {
    const app = loose().register('car').as(Car);
    hot(() => app.resolve('car'));
    expect(app.withProperties().prop('radio').val(1).resolve('car').radio).to.equal(1);
    expect(app.val(2).resolve('car').radio).to.equal(2);
    expect(app.asSingleton().resolve('car')).to.equal(app.resolve('car'));
  });

  it('suggests the closest name for a misspelled parameter, property or method', () => {
    const attempts = {
      engine: (r) => r.withConstructor().param('engin').val(1),
      radio: (r) => r.withProperties().prop('raido').val(1),
      visit: (r) => r.withProperties().func('visits'),
      place: (r) => r.withProperties().func('visit').param('plaice').val(1),
    };
    for (const [meant, wire] of Object.entries(attempts)) {
      const app = wire(loose().register('car').as(Car));
      hot(() =>
        fails(() => app.resolve('car'), 'ERR_UNKNOWN_MEMBER', {
          path: ['car'],
          message: `mean '${meant}'`,
        }),
      );
    }
    const app = createResolver()
      .register('x')
      .asFunction(() => null)
      .withProperties()
      .prop('a')
      .val(1);
    fails(() => app.resolve('x'), 'ERR_UNKNOWN_MEMBER');
  });

  it('bypasses the name transformer, which applies only to autowired names', () => {
    const app = autowired().setNameTransformer((name) => `the ${name}`);
    app.register('the engine').instance('read').register('engine').instance('explicit');
    app
      .register('read')
      .as(Car)
      .register('explicit')
      .as(Car)
      .withConstructor()
      .param('engine')
      .ref('engine');
    expect(['read', 'explicit'].map((name) => app.resolve(name).engine)).to.deep.equal([
      'read',
      'explicit',
    ]);
    expect(
      app
        .create()
        .setNameTransformer((name) => name)
        .resolve('read').engine,
    ).to.equal('explicit');
    expect(app.resolve('read').engine).to.equal('read');
  });
});

describe('error messages', () => {
  const messageFor = (name, ...known) => {
    const app = createResolver();
    for (const each of known) app.register(each).instance(1);
    return fails(() => app.resolve(name), 'ERR_NOT_REGISTERED').message;
  };

  it('give the path, the cause and the fix', () => {
    const app = box(autowired(), 'car', 'engine').register('logger').instance(1);
    app.register('engine').asFunction((logger2) => 0);
    expect(fails(() => app.resolve('car'), 'ERR_NOT_REGISTERED').message).to.equal(
      "Cannot resolve car -> engine -> logger2: 'logger2' is not registered. Did you mean 'logger'?\n" +
        'Build tools rename parameters; add a static $inject list or use fluent-di/plugin.\n' +
        'Turbopack takes no plugin: have `npx fluent-di wire` write lists.',
    );
  });

  it('suggest a similar registered name, but not a dissimilar one', () => {
    for (const typo of ['loger', 'lgoger', 'Logger', '_logger', 'logger$12']) {
      expect(messageFor(typo, 'blogger', 'logger', Symbol('s'))).to.include("mean 'logger'");
    }
    for (const name of ['mailer', 'e', Symbol('logger')]) {
      expect(messageFor(name, 'logger', 'db', 'a')).to.not.include('mean');
    }
  });

  it('escape control characters', () => {
    expect(messageFor('a\u001b[2J\n')).to.include("'a\\u001b[2J\\u000a'");
  });
});
