import { expect } from 'chai';
import fc from 'fast-check';
import { createResolver, optional, tagged, token } from '../../src/index.ts';
import { fuzz, withHotAfter } from '../support/helpers.js';
import { Model } from '../support/model.js';
import { shapeOf } from '../support/shape.js';

const name = fc.constantFrom('a', 'b', 'c', class D {}, token('E'));
const labelOf = (name) => name.description ?? name.name ?? name;
const where = fc.nat(5);
const need = fc.tuple(fc.constantFrom('ref', 'refOptional', 'refOptional', 'refTagged'), name);
const spec = fc.record({
  name,
  kind: fc.constantFrom(
    'value',
    'value',
    'value',
    'alias',
    'fromScope',
    'withConstructor',
    'withConstructor',
    'asSingleton',
    'asScoped',
  ),
  value: fc.constantFrom(0, 'text', { a: 1 }),
  target: name,
  needs: fc.array(need, { maxLength: 2 }),
  tagged: fc.nat(4).map((n) => n === 4),
  asFunction: fc.boolean(),
  listed: fc.boolean(),
});
const command = (weight, action, fields) => ({
  weight,
  arbitrary: fc.record({ action: fc.constant(action), where, ...fields }),
});
const commands = fc.array(
  fc.oneof(
    command(6, 'register', { spec }),
    command(3, 'replace', { spec }),
    command(1, 'unregister', { name }),
    command(1, 'merge', { name }),
    command(2, 'decorate', { name }),
    command(3, 'create'),
    command(16, 'resolve', { name }),
    command(1, 'dispose'),
  ),
  { minLength: 30, maxLength: 80, size: 'max' },
);

const onModel = {
  register: (model, { spec }, type, order) => model.register({ ...spec, type }, order),
  replace: (model, { spec }, type, order) => model.replace({ ...spec, type }, order),
  unregister: (model, { name }) => model.records.delete(name),
  merge: (model, { name }, _, order) => model.merge(name, { order }, order),
  decorate: (model, { name }, _, order) => model.decorate(name, order),
  create: (model) => new Model(model),
};

function define(resolver, { action, spec }, type) {
  resolver[action](spec.name);
  if (spec.tagged) resolver.tag('tag');
  if (spec.kind === 'value') resolver.instance(spec.value);
  else if (spec.kind === 'alias') resolver.asAlias(spec.target);
  else if (spec.kind === 'fromScope') resolver.fromScope();
  else {
    const items = { ref: (need) => need, refOptional: optional, refTagged: () => tagged('tag') };
    const list = spec.listed ? spec.needs.map(([step, need]) => items[step](need)) : undefined;
    if (spec.asFunction) resolver.asFunction((...args) => new type(...args), list);
    else resolver.as(type, list);
    resolver[spec.kind]().withConstructor();
    for (const [step, need] of list ? [] : spec.needs)
      resolver.param()[step](step === 'refTagged' ? 'tag' : need);
  }
}

const onResolver = {
  register: define,
  replace: define,
  unregister: (resolver, { name }) => resolver.unregister(name),
  merge: (resolver, { name }, _, order) => void resolver.merge(name, { order }),
  decorate: (resolver, { name }) => void resolver.decorate(name, (inner) => ({ inner })),
  create: (resolver) => resolver.create(),
};

/** Everything that can be seen of a run: results, errors, names, and each construction and disposal. */
function transcript(root, actions, program) {
  const log = [];
  const seen = new Map();
  const tree = [root];
  let serial = 0;
  class Service {
    constructor(...args) {
      Object.assign(this, { args, serial: serial++ });
    }
    dispose() {
      log.push(`disposed ${this.serial}`);
    }
  }
  program.forEach((step, order) => {
    const subject = tree[step.where % tree.length];
    try {
      const result = actions[step.action]
        ? actions[step.action](subject, step, Service, order)
        : subject[step.action](step.name);
      if (step.action === 'create') tree.push(result);
      else log.push(shapeOf(result, seen));
    } catch (error) {
      if (!error.code) throw error;
      log.push([error.code, step.action === 'resolve' && error.path.map(labelOf)]);
    }
    log.push(subject.names().map(labelOf).sort().join(''));
  });
  return log;
}

describe('random sequences of changes over a tree of resolvers', () => {
  const paths = {
    'the interpreter': [Infinity, false],
    closures: [0, false],
    'generated code': [0, true],
    'code that turns hot midway': [2, true],
  };
  for (const [path, [hotAfter, codegen]] of Object.entries(paths)) {
    it(`give the same results on ${path} as on a naive model`, () => {
      fc.assert(
        fc.property(commands, (program) => {
          const actual = withHotAfter(hotAfter, () =>
            transcript(createResolver({ codegen }), onResolver, program),
          );
          expect(actual).to.deep.equal(transcript(new Model(), onModel, program));
        }),
        fuzz(500),
      );
    });
  }
});
