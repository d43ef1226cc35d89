import { expect } from 'chai';
import { configure } from '../../src/config/index.ts';
import di, { createResolver } from '../../src/index.ts';
import { autowired, Box, box, fails, hot, loose, MODES } from '../support/helpers.js';

class Pair {
  constructor(first, second) {
    this.got = [first, second];
  }
  static create() {
    return new this('static');
  }
  close(how, log) {
    log.push(how);
  }
}
const types = { Box, Pair, 'dotted.key': Box, deep: { er: { Box } }, text: 'no function' };
const withServices = (services, app = createResolver(), values = {}) =>
  configure(app, { values, services }, { types });
const refused = (config, message) =>
  fails(() => configure(createResolver(), config, { types }), 'ERR_CONFIG', { message });

describe('configure', () => {
  it('finds a class or factory by key, by dotted path, as a static method and by $ref', () => {
    const app = withServices({
      key: { class: 'dotted.key' },
      path: { class: 'deep.er.Box' },
      method: { factory: 'Pair.create' },
      late: { class: { $ref: 'Late' }, args: { second: 2 } },
    });
    expect([app.resolve('key'), app.resolve('path')]).to.deep.equal([new Box(), new Box()]);
    expect(hot(() => app.resolve('method')).got[0]).to.equal('static');
    fails(() => app.resolve('late'), 'ERR_NOT_REGISTERED', { path: ['late', 'Late'] });
    fails(() => app.register('Late').instance(5).resolve('late'), 'ERR_INVALID_ARGUMENT', {
      message: '$ref',
    });
    expect(app.replace('Late').instance(Pair).resolve('late').got).to.deep.equal([undefined, 2]);
  });

  it('awaits a factory whose $ref is an async service', async () => {
    const app = withServices({ late: { factory: { $ref: 'make' }, args: [1] } });
    app.register('make').asFunction(async () => async (n) => n + 1);
    expect(await app.resolveAsync('late')).to.equal(2);
  });

  it('resolves markers at any depth of an argument, and builds a new argument each time', () => {
    const markers = [
      { $ref: 'n' },
      { $optional: 'no' },
      { $tagged: 't' },
      { $new: { class: 'Box', args: [null] } },
      { $value: { $ref: 'n' } },
    ];
    const services = {
      x: { class: 'Box', args: [{ in: markers }] },
      y: { alias: 'n', tags: ['t'] },
      z: { class: 'Box', args: [{ $lazy: 'n' }] },
    };
    const app = withServices(services, createResolver(), { n: 1 });
    const [first, second] = [app.resolve('x'), hot(() => app.resolve('x'))].map(
      ({ args }) => args[0].in,
    );
    expect(second).to.deep.equal([1, undefined, [1], new Box(null), { $ref: 'n' }]);
    expect(first[3]).to.not.equal(second[3]);
    expect(app.resolve('z').args[0]()).to.equal(1);
  });

  for (const [mode, create] of Object.entries(MODES)) {
    it(`sets properties and calls methods in order (${mode})`, () => {
      const log = [];
      const call = (how) => ({ method: 'close', args: [how, { $ref: 'log' }] });
      const app = withServices(
        { x: { class: 'Pair', args: [], properties: { extra: 1 }, calls: [call('a'), call('b')] } },
        create(),
        { log },
      );
      expect([app.resolve('x').extra, log]).to.deep.equal([1, ['a', 'b']]);
    });
  }

  it('passes named arguments to the init, pause, resume and dispose hooks', async () => {
    const log = [];
    const hook = (how) => ({ method: 'close', args: { log: { $ref: 'log' }, how } });
    const hooks = Object.fromEntries(
      ['init', 'pause', 'resume', 'dispose'].map((name) => [name, hook(name)]),
    );
    const app = withServices(
      { x: { class: 'Pair', args: [], eager: true, ...hooks } },
      createResolver(),
      { log },
    );
    for (const method of ['start', 'pause', 'resume', 'disposeAsync']) await app[method]();
    expect(log).to.deep.equal(['init', 'pause', 'resume', 'dispose']);
  });

  it('autowires the constructor arguments that args leaves out', () => {
    const app = withServices({ x: { class: 'Pair', args: ['given'] } }, autowired(), { second: 2 });
    expect(app.resolve('x').got).to.deep.equal(['given', 2]);
  });

  it('lets a later config override an earlier one, and register() override both', () => {
    for (const create of Object.values(MODES)) {
      const app = create().register('early').instance('code');
      configure(app, { values: { early: 1, late: 1, overlaid: 1, kept: 1 } });
      app.register('late').instance('code');
      configure(app, { values: { late: 2, overlaid: 2 } });
      expect(['early', 'late', 'overlaid', 'kept'].map((name) => app.resolve(name))).to.deep.equal([
        'code',
        'code',
        2,
        1,
      ]);
      fails(() => app.asSingleton(), 'ERR_CHAIN_ORDER', { message: 'register()' });
    }
  });

  it('accepts the default export as the resolver, and throws for an invalid resolver or options', () => {
    expect(configure(di, { values: { a: 1 } }).resolve('a')).to.equal(1);
    di.dispose();
    fails(() => configure({}, {}), 'ERR_INVALID_ARGUMENT', { message: 'a resolver' });
    fails(() => configure(loose(), {}, { Box }), 'ERR_INVALID_ARGUMENT', { message: 'types' });
    fails(() => configure(loose(), {}, { types: 1 }), 'ERR_INVALID_ARGUMENT');
  });

  it('reports every problem with its path, and leaves the resolver as it was', () => {
    const app = box(createResolver(), 'open');
    const services = {
      fine: { class: 'Box' },
      'a b': { class: 'Boks', lifetme: 'scoped' },
      c: { class: 'Box', args: [1, { deep: { $reff: 'x' } }], lifetime: 'singelton' },
      d: { factory: 'text' },
      n: { alias: 'fine' },
    };
    const { message } = fails(() => withServices(services, app, { n: 1 }), 'ERR_CONFIG');
    expect(message.split('\n  ').slice(1)).to.deep.equal([
      `$.services["a b"].lifetme: 'lifetme' is not a key here. Did you mean 'lifetime'?`,
      `$.services["a b"].class: 'Boks' is not in types. Did you mean 'Box'?`,
      "$.services.c.args[1].deep.$reff: '$reff' is not a marker. Did you mean '$ref'? To pass the object as it is, wrap it in $value.",
      "$.services.c.lifetime: a lifetime is one of: transient, singleton, scoped. Did you mean 'singleton'?",
      "$.services.d.factory: 'text' must be a class or function, but is 'no function'.",
      '$.services.n: this name is in "values" too. Keep one.',
    ]);
    expect(app.param().val(1).names()).to.deep.equal(['open']);
    refused({ values: { a: undefined } }, '$.values.a');
  });

  it('refuses a type path that leads to an inherited property', () => {
    const paths =
      'toString constructor __proto__ Box.constructor Box.call Box.prototype.constructor deep.constructor deep.__proto__.toString text.at';
    for (const path of paths.split(' '))
      refused({ services: { x: { factory: path } } }, 'is not in types');
  });

  it('does not let a __proto__ key pollute a prototype', () => {
    const polluting = '{ "__proto__": { "polluted": true } }';
    const config = JSON.parse(
      `{ "values": ${polluting}, "services": { "x": { "class": "Box", "args": [${polluting}] } } }`,
    );
    const app = configure(createResolver(), config, { types });
    const [argument] = app.resolve('x').args;
    expect([Object.keys(argument), argument.polluted, {}.polluted]).to.deep.equal([
      ['__proto__'],
      undefined,
      undefined,
    ]);
    expect(app.resolve('__proto__')).to.deep.equal({ polluted: true });
    refused(JSON.parse(polluting), '__proto__');
    refused({ services: { x: { class: 'Box', properties: JSON.parse(polluting) } } }, '__proto__');
  });

  it('refuses a circular, too deep or too large config, and accepts one just within the limits', () => {
    const nested = (depth) => (depth ? [nested(depth - 1)] : 1);
    const doubling = (depth) => (depth ? Array(2).fill(doubling(depth - 1)) : 1);
    const loop = {};
    loop.values = loop;
    refused(loop, '100 levels');
    refused({ values: { a: nested(99) } }, '100 levels');
    refused({ values: { a: doubling(60) } }, '1000000 values');
    refused({ values: { a: Array(2 ** 31) } }, '1000000 values');
    const app = configure(createResolver(), {
      values: { a: nested(98), b: Array(999_000).fill(0) },
    });
    expect(app.names()).to.deep.equal(['a', 'b']);
  });
});
