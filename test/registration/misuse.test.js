import { expect } from 'chai';
import { createResolver, DependencyResolver } from '../../src/index.ts';
import { Box, fails, loose, MODES } from '../support/helpers.js';

const ORDER = 'ERR_CHAIN_ORDER';
const ARGUMENT = 'ERR_INVALID_ARGUMENT';
const FILLERS = ['val', 'ref', 'refOptional', 'refLazy', 'refTagged', 'compose'];
const HOOKS = ['onInit', 'onStart', 'onPause', 'onResume', 'onDispose'];
const FOR_MAKERS = [
  'asSingleton',
  'asScoped',
  'eager',
  'setFactory',
  'withConstructor',
  'withParameters',
  'withProperties',
];
const FOR_ANY = ['as', 'asFunction', 'instance', 'asAlias', 'fromScope', 'tag'];

const states = {
  named: (r) => r.register('car'),
  value: (r) => r.register('car').instance(1),
  alias: (r) => r.register('car').asAlias('other'),
  typed: (r) => r.register('car').as(Box),
  eager: (r) => states.typed(r).eager(),
  scoped: (r) => states.typed(r).asScoped(),
  arguments: (r) => states.typed(r).withConstructor(),
  autowired: (r) => states.arguments(r).autowired(),
  slot: (r) => states.arguments(r).param().val(1),
  closed: (r) => states.slot(r).asSingleton(),
  members: (r) => states.typed(r).withProperties(),
  property: (r) => states.members(r).func('m').prop('args'),
  call: (r) => states.members(r).prop('args').val(1).func('m'),
};

const loop = {};
loop.self = loop;

const misuses = [
  ...FOR_MAKERS.flatMap((step) =>
    ['named', 'value', 'alias'].map((state) => [state, step, [], ORDER, 'as() or asFunction()']),
  ),
  ...HOOKS.flatMap((step) => [
    ['alias', step, ['m'], ORDER, 'instance()'],
    ['typed', step, [42], ARGUMENT, "method's name or a function"],
  ]),
  ...FILLERS.flatMap((step) =>
    ['typed', 'arguments', 'closed', 'members', 'call'].map((state) => [
      state,
      step,
      ['x'],
      ORDER,
      'param() or prop()',
    ]),
  ),
  ...['typed', 'closed', 'members', 'property'].map((state) => [
    state,
    'param',
    [],
    ORDER,
    'withConstructor() or func()',
  ]),
  ...['prop', 'func'].flatMap((step) => [
    ['typed', step, ['x'], ORDER, 'withProperties()'],
    ['arguments', step, ['x'], ORDER, 'withProperties()'],
    ['members', step, [1], ARGUMENT, 'a name'],
    ['members', step, ['__proto__'], ARGUMENT, 'ordinary member'],
  ]),
  ...['ref', 'refOptional', 'refLazy', 'refTagged', 'asAlias', 'tag'].map((step) => [
    'slot',
    step,
    [''],
    ARGUMENT,
    'a name',
  ]),
  ...[-1, 1.5, 1e9, Number.NaN, '', {}, Symbol('s')].map((key) => [
    'slot',
    'param',
    [key],
    ARGUMENT,
    'a name or an index',
  ]),
  ['autowired', 'param', [], ARGUMENT, 'a name or an index'],
  ['slot', 'as', [undefined], ARGUMENT, 'circular import'],
  ['slot', 'as', [{}], ARGUMENT, 'a function, but got an object'],
  ['slot', 'asFunction', [[]], ARGUMENT, 'a function, but got an array'],
  ['slot', 'instance', [undefined], ARGUMENT, 'a value'],
  ['slot', 'setFactory', [{ create: 1 }], ARGUMENT, 'create()'],
  ['slot', 'tag', [], ARGUMENT, 'a name'],
  ['slot', 'tag', ['fine', 1], ARGUMENT, 'a name'],
  ['slot', 'compose', [{}], ARGUMENT, 'a function'],
  ['slot', 'compose', [() => loop], ARGUMENT, 'no loop'],
  ['slot', 'onInit', [false], ARGUMENT, 'a function'],
  ['eager', 'asScoped', [], ORDER, 'singleton'],
  ['scoped', 'eager', [], ORDER, 'singleton'],
];

for (const [mode, create] of Object.entries(MODES)) {
  describe(`misusing the chain (${mode})`, () => {
    for (const [state, step, args, code, expected] of misuses) {
      it(`${step}() in the ${state} state names the step, the registration and ${expected}`, () => {
        const resolver = states[state](create());
        const before = resolver.getRegistration('car');
        fails(() => resolver[step](...args), code, {
          path: ['car'],
          message: [`${step}()`, "'car'", expected],
        });
        expect(resolver.getRegistration('car')).to.deep.equal(before);
        expect(resolver.resolveTagged('fine')).to.deep.equal([]);
        if (state === 'slot') expect(resolver.val(2).resolve('car').args).to.deep.equal([2]);
      });
    }

    it('throws ERR_CHAIN_ORDER for every step when no registration is in progress', () => {
      const closed = [
        create(),
        states.slot(create()).use(() => {}),
        create().use(states.slot),
        states.slot(create()).merge('settings', {}),
        states.slot(create()).use((r) => void r.unregister('car')),
      ];
      for (const resolver of closed) {
        for (const step of [
          ...FOR_ANY,
          ...FOR_MAKERS,
          ...HOOKS,
          ...FILLERS,
          'param',
          'prop',
          'func',
        ]) {
          fails(() => resolver[step]('x'), ORDER, { message: [`${step}()`, 'register()'] });
        }
      }
    });

    it('throws for an invalid or reserved service name', () => {
      const methods =
        'register replace unregister merge contains resolve tryResolve resolveAll resolveTagged build';
      for (const method of methods.split(' ')) {
        for (const name of [undefined, null, '', 1, {}]) {
          fails(() => create()[method](name), ARGUMENT, { message: `${method}()` });
        }
      }
      fails(() => create().register('$resolver'), ARGUMENT, { message: 'reserved' });
    });

    it('refuses other bad arguments', () => {
      const calls = [
        ['autowired', 'yes'],
        ['setDefaultFactory', {}],
        ['setNameTransformer', 1],
        ['use', null],
        ['trace', 'x'],
        ['intercept', 'name'],
        ['intercept', 1, () => {}],
        ['inject', 1],
        ['inject', []],
        ['invoke', ['a']],
        ['invoke', () => {}, 1],
        ['invoke', () => {}, { locals: 1 }],
        ['partial', {}],
        ['dependenciesOf', null],
        ['merge', 'x', []],
        ['merge', 'x', null],
      ];
      for (const [method, ...args] of calls) {
        fails(() => create()[method](...args), ARGUMENT, { message: `${method}()` });
      }
    });

    it('throws when resolving a name whose register() was never followed by a provider', () => {
      fails(() => create().register('car').resolve('car'), ORDER, { path: ['car'] });
    });
  });
}

describe('creating a resolver', () => {
  it('refuses unknown or ill-typed options', () => {
    fails(() => createResolver({ autowire: true }), ARGUMENT, { message: "mean 'autowired'" });
    fails(() => createResolver({ other: true }), ARGUMENT, { message: 'strict, autowired' });
    fails(() => createResolver({ strict: 'no' }), ARGUMENT, { message: 'strict' });
    fails(() => createResolver(null), ARGUMENT);
  });

  it('refuses a parent that is not a resolver', () => {
    fails(() => new DependencyResolver({ contains: () => true }), ARGUMENT, { message: 'parent' });
    expect(new DependencyResolver(loose().register('a').instance(1)).resolve('a')).to.equal(1);
  });
});
