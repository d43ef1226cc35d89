import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import { createResolver, tagged, value } from '../../src/index.ts';
import { validate, warnings } from '../../src/inspect/index.ts';
import { autowired, loose } from '../support/helpers.js';

class Pair {
  constructor(first, second, third = 3) {
    this.got = [first, second, third];
  }
  tune(boost) {}
}
class Passing extends Pair {
  constructor(own, ...rest) {
    super(own, ...rest);
  }
}
const one = value(1);
const mixin = (Base) =>
  class extends Base {
    constructor(...args) {
      super(...args);
    }
  };

describe('warnings', () => {
  const unfilled = {
    'a short list': [(r) => r.as(Pair, [one]), "'second'"],
    'a short chain': [(r) => r.as(Pair).withConstructor().param(1).val(1), "'first'"],
    'a short $inject': [(r) => r.asFunction(Object.assign((a, b) => 0, { $inject: [one] })), "'b'"],
    'a destructured key': [
      (r) =>
        r
          .asFunction(({ a, b, c = 1 }) => 0)
          .withParameters()
          .param('a')
          .val(1),
      "key 'b'",
    ],
    'a rest that goes to super': [(r) => r.as(Passing, [one]), "'second', which a rest passes on"],
    "a method's parameter": [
      (r) => r.as(Pair, [one, one]).withProperties().func('tune'),
      "'boost' of tune()",
    ],
    "a decorator's parameter": [(r) => r.instance(1).decorate('x', (inner, more) => 0), "'more'"],
  };
  for (const [title, [wire, text]] of Object.entries(unfilled)) {
    it(`reports WARN_UNFILLED for ${title}, which validate accepts`, () => {
      const app = wire(createResolver().register('x'));
      const [warning, ...others] = warnings(app);
      expect([warning.code, warning.path, others, validate(app)]).to.deep.equal([
        'WARN_UNFILLED',
        ['x'],
        [],
        [],
      ]);
      expect(warning.message).to.include(text);
    });
  }

  it('reports WARN_UNFILLED for an autowired parameter that gets null outside strict mode', () => {
    const app = loose().autowired().register('first').instance(1).register('x').as(Pair);
    expect(warnings(app).map(({ message }) => message)).to.deep.equal([
      "In 'x', nothing fills the parameter 'second'. Pass it, or value(undefined) if it may be left out.",
    ]);
  });

  it('reports WARN_EMPTY_TAG until a service has the tag', () => {
    const app = createResolver()
      .register('x')
      .asFunction((all) => all, [tagged('plugin')]);
    expect(warnings(app).map(({ code, path }) => [code, ...path])).to.deep.equal([
      ['WARN_EMPTY_TAG', 'x', 'plugin'],
    ]);
    expect(warnings(app.register('p').instance(1).tag('plugin'))).to.deep.equal([]);
  });

  const unreadable = {
    wrapper: (r) => r.asFunction((...args) => new Pair(...args)),
    spy: (r) =>
      r.asFunction(function () {
        return Reflect.construct(Pair, arguments);
      }),
    mixin: (r) =>
      r.as(
        mixin(
          class {
            constructor(...args) {}
          },
        ),
      ),
  };
  for (const [title, wire] of Object.entries(unreadable)) {
    it(`reports WARN_UNREADABLE for an autowired ${title}`, () => {
      expect(warnings(wire(autowired().register('x'))).map(({ code }) => code)).to.deep.equal([
        'WARN_UNREADABLE',
      ]);
      expect(warnings(wire(createResolver().register('x')))).to.deep.equal([]);
    });
  }

  it('reports nothing for correct wiring, or for errors that validate() reports', () => {
    const app = autowired().register('first').instance(1).register('second').instance(2);
    app
      .register(Pair)
      .register(mixin(Pair))
      .register(Passing, [one, value(undefined)])
      .register(Map, []);
    app.register(class Bus extends EventEmitter {}, []);
    app
      .register('made')
      .as(Pair, [])
      .setFactory(() => 1);
    app.register('listed').asFunction((...all) => all, []);
    app.register('nested').asFunction(
      () =>
        function () {
          return arguments;
        },
    );
    app.register('missing').asFunction((nothing) => 0);
    expect(warnings(app)).to.deep.equal([]);
  });
});
