import { expect } from 'chai';
import di4js from 'di4js';
import di, { DependencyResolverException } from '../../src/index.ts';
import { Box, box, fails, loose } from '../support/helpers.js';

function Pair(a, b) {
  this.got = [a, b];
}
Pair.prototype.set = function (x, y) {
  this.set = [x, y];
};
function Engine() {}
function Car(engine) {
  this.engine = engine;
}

function outcome(program, library) {
  try {
    return program(new library.DependencyResolver(), library);
  } catch {
    return 'throws';
  }
}

/**
 * Each row has the title of a difference, a program, and the program's result with fluent-di. With
 * di4js the result must be different.
 */
const rows = [
  [
    'an ES class takes constructor arguments',
    (r) => r.register('x').as(Box).withConstructor().param().val(1).resolve('x').args,
    [1],
  ],
  [
    'names are read from arrows, async functions and methods',
    (r) => {
      const got = [];
      r.register('a').instance(1);
      r.inject((a) => got.push(a)).inject(async (a) => got.push(a));
      r.inject(
        {
          method(a) {
            got.push(a);
          },
        }.method,
      );
      return got;
    },
    [1, 1, 1],
  ],
  [
    'param takes an index',
    (r) => r.register('x').as(Pair).withConstructor().param(1).val(1).resolve('x').got,
    [undefined, 1],
  ],
  [
    "a method's param takes a name",
    (r) => r.register('x').as(Pair).withProperties().func('set').param('y').val(1).resolve('x').set,
    [undefined, 1],
  ],
  [
    'a bare param takes the lowest position that none names',
    (r) =>
      r.register('x').as(Pair).withConstructor().param().val(1).param('a').val(2).resolve('x').got,
    [2, 1],
  ],
  [
    'ref may name what is registered later',
    (r) =>
      r
        .register('x')
        .as(Pair)
        .withConstructor()
        .param()
        .ref('a')
        .register('a')
        .instance(1)
        .resolve('x').got,
    [1, undefined],
  ],
  [
    'an autowired argument is built once',
    (r) => {
      let builds = 0;
      r.autowired()
        .register('engine')
        .as(function () {
          builds++;
        });
      r.register('car').as(Car).resolve('car');
      return builds;
    },
    1,
  ],
  [
    'an explicit argument is not overwritten',
    (r) =>
      r
        .autowired()
        .register('engine')
        .as(Engine)
        .register('car')
        .as(Car)
        .withConstructor()
        .param('engine')
        .val('mine')
        .resolve('car').engine,
    'mine',
  ],
  [
    'a property that holds a constructor argument is left alone',
    (r) => {
      r.autowired().register('engine').instance({ id: 1 }).register('motor').instance({ id: 2 });
      return r
        .register('x')
        .as(function (engine) {
          this.motor = engine;
        })
        .resolve('x').motor.id;
    },
    1,
  ],
  [
    'an inherited method is left alone',
    (r) => typeof r.autowired().register('set').instance(1).register('x').as(Pair).resolve('x').set,
    'function',
  ],
  [
    'a read-only property is left alone',
    (r) => {
      function Fixed() {
        Object.defineProperty(this, 'a', { value: 0, enumerable: true });
        Object.defineProperty(this, 'b', { get: () => 0, enumerable: true });
      }
      return {
        ...r
          .autowired()
          .register('a')
          .instance(1)
          .register('b')
          .instance(1)
          .register('x')
          .as(Fixed)
          .resolve('x'),
      };
    },
    { a: 0, b: 0 },
  ],
  [
    'a default value applies',
    (r) =>
      r
        .autowired()
        .register('x')
        .as(function (size = 3) {
          this.got = size;
        })
        .resolve('x').got,
    3,
  ],
  [
    "a parent's singleton is built without the child's overrides",
    (r) => {
      r.register('a')
        .instance('parent')
        .register('x')
        .as(Pair)
        .asSingleton()
        .withConstructor()
        .param()
        .ref('a');
      return r.create().register('a').instance('child').resolve('x').got[0];
    },
    'parent',
  ],
  [
    'dispose takes strings and numbers',
    (r) => r.register('a').instance('text').register('b').instance(1).dispose(),
    undefined,
  ],
  [
    'dispose runs the latest first',
    (r) => {
      const order = [];
      for (const name of 'ab') r.register(name).instance({ dispose: () => order.push(name) });
      r.dispose();
      return order;
    },
    ['b', 'a'],
  ],
  [
    '$inject counts',
    (r) =>
      r
        .register('b')
        .instance(1)
        .register('x')
        .as(
          Object.assign(
            function (a) {
              this.got = a;
            },
            { $inject: ['b'] },
          ),
        )
        .resolve('x').got,
    1,
  ],
  [
    "a forwarding subclass gets its parent's dependencies",
    (r) =>
      r
        .autowired()
        .register('a')
        .instance(1)
        .register('x')
        .as(class extends Pair {})
        .resolve('x').got,
    [1, null],
  ],
  [
    "a function's own toString is ignored",
    (r) => {
      let got;
      r.register('a')
        .instance(1)
        .inject(
          Object.assign(
            function (a) {
              got = a;
            },
            { toString: () => 'function (b) {}' },
          ),
        );
      return got;
    },
    1,
  ],
  [
    'a positional param keeps its place in an autowired child',
    (r) =>
      r.register('x').as(Pair).withConstructor().param().val(1).create().autowired().resolve('x')
        .got,
    [1, null],
  ],
  [
    'singletons may hold each other through properties',
    (r) => {
      r.autowired()
        .register('a')
        .as(function () {
          this.b = null;
        })
        .asSingleton();
      r.register('b')
        .as(function () {
          this.a = null;
        })
        .asSingleton();
      return r.resolve('a').b.a === r.resolve('a');
    },
    true,
  ],
  [
    'getRegistration gives a snapshot',
    (r) => Object.isFrozen(r.register('x').as(Pair).getRegistration('x').dependencies.parameters),
    true,
  ],
  ['a parent must be a resolver', (_, library) => !!new library.DependencyResolver({}), 'throws'],
  ['instance takes null', (r) => r.register('x').instance(null).resolve('x'), null],
  [
    'val takes null and undefined',
    (r) =>
      r
        .register('x')
        .as(Pair)
        .withConstructor()
        .param()
        .val(null)
        .param()
        .val(undefined)
        .resolve('x').got,
    [null, undefined],
  ],
  [
    'a factory may return 0, an empty string or false',
    (r) =>
      [0, '', false].map((value) =>
        r
          .create()
          .register('x')
          .as(Pair)
          .setFactory(() => value)
          .resolve('x'),
      ),
    [0, '', false],
  ],
  [
    'the exception is an Error',
    (_, library) => new library.DependencyResolverException('m') instanceof Error,
    true,
  ],
  [
    'a symbol is a name',
    (r) => r.register(Symbol.iterator).instance(1).resolve(Symbol.iterator),
    1,
  ],
  [
    'the interfaces and private fields are absent',
    (r, library) => [
      library.IDependencyResolver,
      library.IInstanceFactory,
      library.INameTransformer,
      r.__parent,
      r.__container,
    ],
    Array(5).fill(undefined),
  ],
];

describe('deliberate differences from di4js', () => {
  for (const [title, program, expected] of rows) {
    it(title, () => {
      expect(outcome(program, di)).to.deep.equal(expected);
      expect(outcome(program, di4js)).to.not.deep.equal(expected);
    });
  }

  it('a ref to a missing name throws at resolve(), not at registration', () => {
    const app = box(loose(), 'x', 'later');
    fails(() => app.resolve('x'), 'ERR_NOT_REGISTERED', { path: ['x', 'later'] });
  });

  it('a property named like a constructor parameter is autowired unless that argument was stored in it', () => {
    const app = loose().autowired().register('engine').instance('E');
    app.register('unset').as(function (engine) {
      this.engine = null;
    });
    app
      .register('unfilled')
      .as(function (engine) {
        this.engine = 'own';
      })
      .withConstructor()
      .param('engine');
    app.register('keyed').as(function ({ engine }) {
      this.engine = `my ${engine}`;
    });
    const engines = ['unset', 'unfilled', 'keyed'].map((name) => app.resolve(name).engine);
    expect(engines).to.deep.equal(['E', 'E', 'my E']);
  });

  it('a property is autowired even if it holds an own function, or happens to equal an argument', () => {
    const app = loose()
      .autowired()
      .register('size')
      .instance(0)
      .register('count')
      .instance(5)
      .register('onDone')
      .instance('given');
    app.register('x').as(function (size) {
      this.count = 0;
      this.onDone = () => {};
    });
    expect({ ...app.resolve('x') }).to.deep.equal({ count: 5, onDone: 'given' });
    fails(() => app.setFactory(() => {}).resolve('x'), 'ERR_INVALID_ARGUMENT', {
      message: 'factory',
    });
  });

  it('the exception can be made with a message alone', () => {
    expect(String(new DependencyResolverException('m'))).to.equal('DependencyResolverException: m');
    expect(new DependencyResolverException().message).to.include('dependency');
  });
});

describe('edge cases that behave as in di4js', () => {
  const programs = {
    'getRegistration of each kind': (r) => {
      r.register('a').instance(1).register('a').instance(2).register('x').as(Pair).asSingleton();
      r.withConstructor()
        .param('b')
        .ref('a')
        .withProperties()
        .prop('got')
        .val(1)
        .func('set')
        .param()
        .val(2);
      r.resolve('x');
      const { instance, ...rest } = r.create().getRegistration('x');
      return [{ ...instance }, rest, r.getRegistration('a'), r.getRegistration('none')];
    },
    'basic types': (r) => r.register('x').as(Date).resolve('x'),
    'a basic type with a factory': (r) =>
      r
        .register('x')
        .as(Date)
        .setDefaultFactory(() => 1)
        .resolve('x'),
    'a factory that returns nothing': (r) =>
      r
        .register('x')
        .as(Pair)
        .setFactory(() => null)
        .resolve('x'),
    'a factory that returns a promise': (r) =>
      r
        .register('x')
        .as(Pair)
        .setFactory(async () => 1)
        .resolve('x') instanceof Promise,
    "a factory's options": (r, library) => {
      const options = r
        .register('x')
        .as(Pair)
        .setFactory({ create: (given) => [given] })
        .resolve('x')[0];
      return [
        options instanceof library.InstanceFactoryOptions,
        `${options}`,
        options.name,
        options.type,
        options.parameters,
      ];
    },
    'the default factory and transformer': (r) => [
      `${r.getDefaultFactory()}${r.getNameTransformer()}`,
      r.getNameTransformer().transform('a'),
      r.getDefaultFactory().create({ type: Pair, parameters: [1] }).got,
      r.getDefaultFactory().create({ type: Pair }).got,
      r.setDefaultFactory(Engine).setNameTransformer(Car).create().getDefaultFactory(),
      r.create().getNameTransformer(),
    ],
    'the default factory without a type': (r) => r.getDefaultFactory().create({}),
    'an unknown factory option': (_, library) => new library.InstanceFactoryOptions({ other: 1 }),
    'a transformer that gives nothing': (r) =>
      r.setNameTransformer(() => '').inject(function (a) {}),
    'a property that the instance lacks': (r) =>
      r.register('x').as(Pair).withProperties().prop('no').val(1).resolve('x'),
    'a method that the instance lacks': (r) =>
      r.register('x').as(Pair).withProperties().func('no').resolve('x'),
    'slots that are never filled': (r) =>
      r.register('x').as(Pair).withConstructor().param().withProperties().prop('got').resolve('x')
        .got,
    'a parent that is changed later': (r) =>
      [r.create(), r.autowired().create()].map((child) => child.isAutowired),
    'the state after dispose': (r) => {
      const child = r.register('a').instance({}).create().autowired().setNameTransformer(Car);
      child.dispose();
      return [
        child.contains('a'),
        r.contains('a'),
        child.isAutowired,
        `${child.getNameTransformer()}`,
      ];
    },
    'a dispose method that is added after registration': (r) => {
      const value = {};
      r.register('a').instance(value);
      value.dispose = () => Object.assign(value, { closed: true });
      r.dispose();
      return value.closed;
    },
  };
  for (const [title, program] of Object.entries(programs)) {
    it(title, () => expect(outcome(program, di)).to.deep.equal(outcome(program, di4js)));
  }
});
