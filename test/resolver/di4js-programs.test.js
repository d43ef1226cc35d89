// Generates di4js programs and runs them on both libraries. The generator stays clear of the
// deliberate differences, which di4js-differences.test.js covers one by one.

import { expect } from 'chai';
import di4js from 'di4js';
import fc from 'fast-check';
import di from '../../src/index.ts';
import { fuzz } from '../support/helpers.js';
import { shapeOf } from '../support/shape.js';

// Parameters are named a to c and properties d and e, so that no name is autowired as both.
const TYPES = [
  function None() {},
  function One(a) {
    this.got = [...arguments];
  },
  function Two(b, /* between */ c) {
    this.got = [...arguments];
    this.d = null;
  },
  function Three(c, a, unknown) {
    this.got = [...arguments];
    this.d = undefined;
    this.e = 'own';
  },
];
const PARAMETERS = [[], ['a'], ['b', 'c'], ['c', 'a', 'unknown']];
for (const type of TYPES) {
  for (const method of ['first', 'second']) {
    type.prototype[method] = function (...args) {
      this.calls = [...(this.calls ?? []), method, args];
    };
  }
}

const FACTORIES = [
  ({ name, type, parameters }) => Object.assign(new type(...parameters), { by: name }),
  { create: ({ type, parameters }) => new type('extra', ...parameters) },
];
const TRANSFORMERS = [
  (name) => ({ a: 'd', e: 'b' })[name] ?? name,
  { transform: (name) => `${name}2` },
];

const NAMES = ['a', 'b', 'c', 'd', 'e', 'a2', 'd2'];
const name = fc.constantFrom(...NAMES);
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });
const few = (arbitrary, maxLength) => fc.array(arbitrary, { maxLength });
const filler = fc.oneof(
  fc.record({ val: fc.constantFrom(0, '', false, 'text', 7) }),
  fc.record({ ref: name }),
);
const target = fc.nat(3);

const steps = fc.array(
  fc.oneof(
    {
      weight: 2,
      arbitrary: fc.record({
        do: fc.constant('value'),
        target,
        name,
        value: fc.constantFrom(0, 'text', false, [1]),
      }),
    },
    {
      weight: 5,
      arbitrary: fc.record({
        do: fc.constant('type'),
        target,
        name,
        type: fc.nat(3),
        singleton: fc.boolean(),
        factory: maybe(fc.nat(1)),
        byName: fc.boolean(),
        params: few(fc.tuple(fc.nat(2), filler), 3),
        props: few(fc.tuple(fc.constantFrom('d', 'e'), filler), 1),
        calls: few(fc.tuple(fc.constantFrom('first', 'second'), few(filler, 2)), 2),
      }),
    },
    { weight: 6, arbitrary: fc.record({ do: fc.constant('resolve'), target, name }) },
    {
      weight: 3,
      arbitrary: fc.record({ do: fc.constant('inject'), target, name, form: fc.nat(4) }),
    },
    fc.record({ do: fc.constant('create'), target }),
    fc.record({ do: fc.constant('extend'), target, filler }),
    fc.record({ do: fc.constant('transform'), target, index: fc.nat(1) }),
    fc.record({ do: fc.constant('factory'), target, index: fc.nat(1) }),
  ),
  { minLength: 10, maxLength: 40 },
);

const recordsOf = (resolver) => NAMES.flatMap((each) => resolver.getRegistration(each) ?? []);
const singletonsOf = (resolver) => recordsOf(resolver).filter((each) => each.type && each.instance);

function run(library, { autowire, program }) {
  const resolvers = [new library.DependencyResolver().autowired(autowire)];
  const parents = new Map();
  const ancestorsOf = (r) =>
    parents.has(r) ? [parents.get(r), ...ancestorsOf(parents.get(r))] : [];
  const seen = new Map();
  const fill = (r, { val, ref }) => (ref && r.contains(ref) ? r.ref(ref) : r.val(val ?? 'none'));
  const actions = {
    value: (r, step) => void r.register(step.name).instance(step.value),
    create(r) {
      resolvers.push(r.create());
      parents.set(resolvers.at(-1), r);
    },
    transform: (r, { index }) => void r.setNameTransformer(TRANSFORMERS[index]),
    factory: (r, { index }) => void r.setDefaultFactory(FACTORIES[index]),
    extend: (r, step) => void fill(r.withProperties().func('second').param(), step.filler),
    resolve: (r, step) => r.resolve(step.name),
    type(r, step) {
      r.register(step.name).as(TYPES[step.type]);
      if (step.singleton) r.asSingleton();
      if (step.factory !== undefined) r.setFactory(FACTORIES[step.factory]);
      r.withConstructor();
      for (const [index, source] of step.params) {
        const parameter = PARAMETERS[step.type][index];
        // di4js also builds what an explicit argument replaces, which can throw or fill a cache.
        if (autowire ? parameter === 'unknown' : !step.byName || parameter) {
          fill(r.param(autowire || step.byName ? parameter : undefined), source);
        }
      }
      r.withProperties();
      for (const [key, source] of step.props) fill(r.prop(key), source);
      for (const [key, sources] of step.calls) {
        r.func(key);
        for (const source of sources) fill(r.param(), source);
      }
    },
    inject(r, step) {
      let got;
      function fn(a, c, unknown) {
        got = [...arguments];
      }
      const object = new TYPES[3]();
      const forms = [
        [fn],
        [[step.name, 5, 'b', fn]],
        [object],
        [fn, step.name],
        [object, step.name],
      ];
      expect(r.inject(...forms[step.form])).to.equal(r);
      return [got, object];
    },
  };

  const results = [];
  for (const step of program) {
    const resolver = resolvers[step.target % resolvers.length];
    const built = () => ancestorsOf(resolver).flatMap(singletonsOf).length;
    const [before, ownBefore] = [built(), singletonsOf(resolver).length];
    let result;
    let cycle = false;
    try {
      result = shapeOf(actions[step.do](resolver, step), seen);
    } catch (error) {
      if (!(error instanceof library.DependencyResolverException)) throw error;
      cycle = /circular/.test(error.message);
      result = 'throws';
    }
    // Three deliberate differences can only be detected at run time: a cycle that fluent-di allows,
    // a child that is the first to build a parent's singleton, and the singletons that a failed
    // build leaves behind. Stop comparing at the first of these.
    const leftSome = singletonsOf(resolver).length > ownBefore;
    const unbuilt = ancestorsOf(resolver)
      .flatMap(recordsOf)
      .some((each) => each.singleton && each.instance === null);
    if (cycle || built() > before || (result === 'throws' && (unbuilt || leftSome))) break;
    results.push(result);
  }
  return results;
}

describe('generated di4js programs', () => {
  it('give the same object graphs on di4js 1.1.5 and here', () => {
    let graphs = 0;
    fc.assert(
      fc.property(fc.record({ autowire: fc.boolean(), program: steps }), (program) => {
        const [theirs, ours] = [run(di4js, program), run(di, program)];
        const length = Math.min(theirs.length, ours.length);
        expect(ours.slice(0, length)).to.deep.equal(theirs.slice(0, length));
        graphs += ours.slice(0, length).filter((result) => result?.entries).length;
      }),
      fuzz(3000),
    );
    expect(graphs).to.be.above(4000);
  });
});
