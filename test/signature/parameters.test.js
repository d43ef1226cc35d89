import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { autowired, evaluate, fails, loose } from '../support/helpers.js';

const namesOf = (fn) => createResolver().dependenciesOf(fn);

describe('reading parameter names @evaluates', () => {
  const cases = {
    'function (a, b) {}': 'a b',
    'function named(/* x, */ a, // y)\n b,) {}': 'a b',
    'async function* g(a) {}': 'a',
    'x => x': 'x',
    'async x => x': 'x',
    'async => async': 'async',
    'async (a, b) => a': 'a b',
    '(a, ...rest) => a': 'a',
    '(a, ...[b, c]) => a': 'a',
    "(a = 'a\\\\', b = ')', c = /[)}]/, d = `${[1, 2]},${(1, 2)}`, e = (x, y) => 1, f) => 0":
      'a b c d e f',
    '(a = 1 / 2, b = 3 / 4, c = a?.[0], d = a?.(1, 2), e = a?.b) => 0': 'a b c d e',
    '(\\u0061b, c\\u{64}, größe, $, _) => 0': 'ab cd größe $ _',
    "({ db, logger: log, retries = 3, 'a-b': x, '\\x41\\'': y, n: { deep }, [k]: z, ...rest }) => 0":
      "db logger retries a-b A' n",
    '({ method(a) {} }).method': 'a',
    '({ class(a) {} }).class': 'a',
    '({ [String(1, 2)](a) {} })[1]': 'a',
    "({ async *'x('(a) {} })['x(']": 'a',
    'class { constructor(a, b) {} }': 'a b',
    "class { 'constructor'(a) {} }": 'a',
    'class { c\\u006fnstructor(a) {} }': 'a',
    "class { ['constructor'](x) {} constructor(a) {} }": 'a',
    'class { static constructor(x) {} constructor(a) {} }': 'a',
    'class { static async constructor(x) {} static *constructor(y) {} constructor(a) {} }': 'a',
    'class { static get constructor() {} static set constructor(x) {} constructor(a) {} }': 'a',
    'class { m() { return this?.constructor(x); } r = /[{]/; constructor(a) {} }': 'a',
    'class { f = this.constructor(x); g = constructor(y); constructor(a) {} }': 'a',
    'class { f = function constructor(x) {}\n constructor(a) {} }': 'a',
    'class { f = x.static\n constructor(a) {} }': 'a',
    'class { static { class I { constructor(x) {} } } constructor(a) {} }': 'a',
    'class { I = class { constructor(x) {} }; constructor(a) {} }': 'a',
    'class extends class { constructor(x) {} } { constructor(a) {} }': 'a',
    'class extends function (x) {} { constructor(a) {} }': 'a',
    'class extends { class: Object }.class { constructor(a) {} }': 'a',
    'class { m() { for (const x of /[(]/.exec(y)); } constructor(a) {} }': 'a',
    'class { async m() { for await (const x of y) /[(]/.test(x); } constructor(a) {} }': 'a',
    'class { m(of) { return (of / 2) / 1; } constructor(a) {} }': 'a',
    'class { m() { switch (x) { case 1: {} /[(]/.test(x); } } constructor(a) {} }': 'a',
    'class { m() { label: {} /[(]/.test(x); } constructor(a) {} }': 'a',
    'class { extends\n constructor(a) {} }': 'a',
    'class { x = 1; function\n constructor(a) {} }': 'a',
    'class { f = class B extends constructor(x) {}; constructor(a) {} }': 'a',
    'class { method(x) {} }': '',
    'class extends class { constructor(a) {} } {}': 'a',
    'class extends class { constructor(a) {} } { constructor(...r) { super(...r); } }': 'a',
    'class extends class { constructor(a) {} } { constructor() { super(...arguments); } }': 'a',
    'class extends class { constructor(a) {} } { constructor() { super(); } }': '',
    'class extends class { constructor(a) {} } { constructor(...r) { super(1, ...r); } }': '',
    'class extends class { constructor(a) {} } { constructor() { return { super: 1 }; } }': '',
    'class extends class { constructor(a) {} } { constructor(...r) { super(...r, 1); } }': '',
    'class extends class { constructor(a) {} } { constructor(...r) { super(...[1]); } }': '',
    'class extends null {}': '',
  };
  for (const [source, names] of Object.entries(cases)) {
    it(`reads [${names}] from ${JSON.stringify(source)}`, () => {
      expect(namesOf(evaluate(source)).join(' ')).to.equal(names);
    });
  }

  it('reads a 10 MB class to the constructor at its end', () => {
    const filler = `m() { ${'this.x = [1, 2] / 3;\n'.repeat(500_000)} }`;
    expect(namesOf(evaluate(`class { ${filler} constructor(a) {} }`))).to.deep.equal(['a']);
  });

  it("does not read a function's body, and throws for a huge token in its parameters", () => {
    const huge = `'${'\\n'.repeat(10_000_000)}'`;
    expect(namesOf(evaluate(`function (a) { return ${huge}; }`))).to.deep.equal(['a']);
    const app = autowired()
      .register('x')
      .asFunction(evaluate(`function (a, b = ${huge}) {}`));
    fails(() => app.resolve('x'), 'ERR_INVALID_ARGUMENT', { message: 'too large' });
  });
});

describe("finding a function's dependencies", () => {
  const withValues = (resolver) => resolver.register('a').instance('A').register('b').instance('B');
  const make = (resolver, type) => withValues(resolver).register('it').as(type).resolve('it');
  class Pair {
    constructor(a, b) {
      this.got = [a, b];
    }
  }

  it("ignores a function's own toString", () => {
    const fn = Object.assign((a) => a, { toString: () => 'function (b) {}' });
    expect(namesOf(fn)).to.deep.equal(['a']);
  });

  for (const key of ['$inject', 'inject']) {
    it(`takes a static ${key} getter, autowired or not`, () => {
      class Listed extends Pair {
        static get [key]() {
          return ['b', 'a'];
        }
      }
      for (const resolver of [loose(), createResolver(), autowired()]) {
        expect(make(resolver, Listed).got).to.deep.equal(['B', 'A']);
      }
    });
  }

  it("prefers param() to $inject, and $inject to the parameter's name, for each argument", () => {
    const fn = Object.assign((x, y, a) => [x, y, a], { $inject: ['missing', 'b'] });
    const app = withValues(autowired()).register('it').asFunction(fn);
    expect(app.withParameters().param(0).val(1).resolve('it')).to.deep.equal([1, 'B', 'A']);
  });

  it('throws for an unregistered or invalid name in $inject, even outside strict mode', () => {
    const listing = (entry) => Object.assign(function () {}, { $inject: [entry] });
    fails(() => make(loose(), listing('nope')), 'ERR_NOT_REGISTERED', { path: ['it', 'nope'] });
    fails(() => make(loose(), listing(42)), 'ERR_INVALID_ARGUMENT', { message: '$inject' });
  });

  it('does not mistake a static method called inject for a dependency list', () => {
    class Method extends Pair {
      static inject() {}
    }
    expect(make(autowired(), Method).got).to.deep.equal(['A', 'B']);
  });

  it("inherits the parent's $inject only in a subclass that forwards its arguments", () => {
    class Parent extends Pair {
      static $inject = ['b', 'b'];
    }
    class Plain extends Parent {}
    class Own extends Parent {
      constructor(a) {
        super(a);
      }
    }
    expect(make(createResolver(), class extends Plain {}).got).to.deep.equal(['B', 'B']);
    expect(make(autowired(), Own).got).to.deep.equal(['A', undefined]);
  });

  it('follows ES5 inheritance that links only the prototypes', () => {
    function Parent(a) {
      this.got = a;
    }
    function Forwarding() {
      Parent.apply(this, arguments);
    }
    function Empty() {
      this.later = function () {
        return arguments;
      };
    }
    for (const Child of [Forwarding, Empty]) Child.prototype = Object.create(Parent.prototype);
    expect(make(autowired(), Forwarding).got).to.equal('A');
    expect(namesOf(Empty)).to.deep.equal([]);
  });

  it('gives a destructured parameter an object with its keys', () => {
    const app = withValues(autowired());
    expect(app.invoke(({ a, b: other, c = 3 }) => [a, other, c])).to.deep.equal(['A', 'B', 3]);
    expect(app.invoke(({ c } = { c: 4 }) => c)).to.equal(4);
    expect(app.invoke(({ a, c } = { c: 4 }) => [a, c])).to.deep.equal(['A', undefined]);
    expect(app.partial(({ a, c = 1 }, last) => [a, c, last])(9)).to.deep.equal(['A', 1, 9]);
    expect(withValues(loose()).invoke(({ a, c }) => [a, c])).to.deep.equal(['A', null]);
    fails(() => app.invoke(({ c }) => c), 'ERR_NOT_REGISTERED');
  });

  it('lets param() name one key of a destructured parameter', () => {
    const app = withValues(autowired())
      .register('it')
      .asFunction(({ a, b }) => [a, b]);
    expect(app.withParameters().param('b').val(2).resolve('it')).to.deep.equal(['A', 2]);
  });

  it('does not resolve a destructured key that param() has filled', () => {
    const app = autowired()
      .register('it')
      .asFunction(({ a, b }) => [a, b])
      .withParameters();
    expect(app.param('a').val(1).param('b').val(2).resolve('it')).to.deep.equal([1, 2]);
  });

  it('reads the source of a function once', () => {
    const fn = (a) => a;
    const original = Function.prototype.toString;
    let reads = 0;
    Function.prototype.toString = function () {
      reads++;
      return original.call(this);
    };
    try {
      for (const _ of [1, 2]) namesOf(fn);
    } finally {
      Function.prototype.toString = original;
    }
    expect(reads).to.equal(1);
  });

  it('cannot autowire an array pattern, which has no name', () => {
    fails(() => createResolver().invoke(([a]) => a), 'ERR_INVALID_ARGUMENT', { message: 'array' });
    expect(createResolver().invoke(([a] = [1]) => a)).to.equal(1);
    expect(() => loose().invoke(([a]) => a)).to.throw(TypeError);
  });

  for (const [kind, type] of Object.entries({
    bound: Pair.bind(null),
    proxied: new Proxy(Pair, {}),
    native: Error,
  })) {
    it(`throws for a ${kind} function, whose names cannot be read, until param() gives its arguments`, () => {
      const app = withValues(autowired()).register('it').as(type);
      fails(() => app.resolve('it'), 'ERR_INVALID_ARGUMENT', { message: 'native, bound or prox' });
      app.withConstructor().param(0).ref('a').param(1).ref('b');
      expect(app.resolve('it')).to.be.instanceOf(kind === 'native' ? Error : Pair);
      expect(make(loose().autowired(), type)).to.be.an.instanceOf(Object);
    });
  }

  it('passes nothing after a bare withConstructor() in strict mode', () => {
    const app = autowired()
      .register('bus')
      .as(class extends EventEmitter {});
    fails(() => app.resolve('bus'), 'ERR_NOT_REGISTERED');
    expect(app.withConstructor().resolve('bus')).to.be.instanceOf(EventEmitter);
  });
});
