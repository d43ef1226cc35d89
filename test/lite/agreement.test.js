// Random programs of the steps that both resolvers have must do the same on both.

import { expect } from 'chai';
import fc from 'fast-check';
import * as full from '../../src/index.ts';
import * as lite from '../../src/lite/index.ts';
import { rarely, stepsOver } from '../support/arbitraries.js';
import { fuzz, tick } from '../support/helpers.js';
import { shapeOf } from '../support/shape.js';

const NAMES = ['n0', 'n1', class n2 {}, 'n3', lite.token('n4'), full.token('n5')];
const one = fc.constantFrom;
const timing = one('now', 'now', 'now', 'soon', 'later', 'throws', 'rejects');

const service = fc.record({
  kind: one(
    'class',
    'class',
    'function',
    'function',
    'function',
    'function',
    'handsOn',
    'value',
    'alias',
    'supplied',
  ),
  lifetime: one(
    undefined,
    undefined,
    'asScoped',
    'asScoped',
    'asSingleton',
    'asSingleton',
    'eager',
  ),
  needs: fc.array(
    fc.record({
      form: one('ref', 'ref', 'ref', 'optional', 'lazy', 'tagged', 'prop', 'asks', 'awaits'),
      target: fc.nat(),
      anywhere: rarely(one(true), 10),
    }),
    { maxLength: 3 },
  ),
  chained: fc.boolean(),
  tagged: rarely(one(true), 4),
  disposable: fc.boolean(),
  make: timing,
  init: rarely(timing, 3),
  close: rarely(fc.oneof(timing, one('method', false)), 1),
});

const step = stepsOver(fc.nat(5), fc.nat(5));
const programs = fc.record({
  services: fc.array(service, { minLength: 6, maxLength: 6 }),
  // With both, a program could have a cycle of properties, which only the full resolver builds.
  has: one('properties', 'properties', 'forward aliases'),
  steps: fc.array(
    fc.oneof(
      step(10, 'resolve', 'resolveAsync', 'resolveAsync'),
      step(3, 'tryResolve', 'contains', 'resolveTagged', 'callLazy', 'callLazy', 'start'),
      step(3, 'create'),
      step(2, 'register', 'replace'),
      step(4, 'wake'),
      step(1, 'dispose', 'disposeAsync', 'disposeAsync'),
    ),
    { minLength: 15, maxLength: 40, size: 'max' },
  ),
});

/** All that can be seen of a program. `items` is the entry that its list items come from. */
async function transcript({ createResolver }, items, { services, has, steps }) {
  const [log, sleepers, lazies, seen] = [[], [], [], new Map()];
  const scopes = [createResolver()];
  let [serial, failures, unsettled] = [0, 0, 0];

  // Transients may ask for each other without end.
  let fuel = 50;

  function act(label, when, work, mayWait = true) {
    const attempt = () => {
      log.push(label);
      if (/throws|rejects/.test(when) && failures++ % 2) throw new Error(label);
      return work();
    };
    if (!mayWait || when === 'now' || when === 'throws') return attempt();
    return (when === 'soon' ? Promise.resolve() : new Promise((wake) => sleepers.push(wake))).then(
      attempt,
    );
  }

  function define(
    app,
    { kind, lifetime, needs, chained, tagged, disposable, make, init, close },
    position,
  ) {
    const slots = needs
      .map((need) =>
        has === 'properties'
          ? { ...need, anywhere: need.anywhere && kind !== 'alias' }
          : { ...need, form: need.form.replace('prop', 'ref') },
      )
      .filter(({ anywhere }) => position || anywhere)
      .map(({ form, target, anywhere }) => ({
        form,
        name: NAMES[target % (anywhere && form !== 'prop' ? 6 : position || 6)],
      }))
      .filter(({ form }) => position || form !== 'prop');
    const params = slots.filter(({ form }) => form !== 'prop');
    const fill = (object, args) => {
      const id = serial++;
      const data = args.map((arg, at) => {
        if (params[at]?.form === 'lazy') return lazies.push(arg) && 'lazy';
        return params[at]?.form === 'asks'
          ? fuel-- > 0 && arg.resolve(params[at].name)
          : params[at]?.form === 'awaits'
            ? 'view'
            : arg;
      });
      Object.defineProperty(object, 'end', { value: () => log.push(`end ${id}`) });
      if (disposable)
        Object.defineProperty(object, 'dispose', { value: () => log.push(`dispose ${id}`) });
      return Object.assign(object, { id, data });
    };
    const isChained = chained && params.every(({ form }) => form === 'ref');
    const list = isChained
      ? undefined
      : params.map(({ form, name }) =>
          /asks|awaits/.test(form)
            ? '$resolver'
            : (items[form]?.(form === 'tagged' ? 'tag' : name) ?? name),
        );
    const at = params.findIndex(({ form }) => form === 'awaits');
    const factory = (...args) => act(`make ${position}`, make, () => fill({}, args));

    app.replace(NAMES[position]);
    if (tagged) app.tag('tag');
    if (kind === 'supplied') return app.fromScope();
    if (kind === 'alias') return app.asAlias(slots[0]?.name ?? 'missing');
    if (kind === 'value') app.instance(fill({}, []));
    else if (kind === 'class') {
      app.as(
        class {
          constructor(...args) {
            act(`new ${position}`, make, () => fill(this, args), false);
          }
        },
        list,
      );
    } else if (kind === 'handsOn') app.asFunction((it) => it, [NAMES[(position + 5) % 6]]);
    else if (at < 0 || !lifetime) app.asFunction(factory, list);
    else
      app.asFunction(
        (...args) =>
          act('wait', 'later', () => args[at].resolveAsync(params[at].name)).then(() =>
            factory(...args),
          ),
        list,
      );
    if (kind !== 'value' && lifetime) app[lifetime]();
    if (/class|function/.test(kind)) {
      for (const { name } of isChained ? params : []) app.withConstructor().param().ref(name);
      for (const [index, { form, name }] of slots.entries())
        if (form === 'prop') app.withProperties().prop(`p${index}`).ref(name);
    }
    if (init) app.onInit(({ id }) => act(`init ${position} ${id}`, init, () => {}));
    if (close !== undefined)
      app.onDispose(
        close === 'method'
          ? 'end'
          : close && (({ id }) => act(`close ${position} ${id}`, close, () => {})),
      );
    return app;
  }

  function observe(label, action) {
    const note = (value) => log.push([label, shapeOf(value, seen)]);
    const fail = ({ code, path, message, errors }) =>
      log.push([label, code ? [code, path, errors?.length] : message]);
    try {
      const result = action();
      if (!(result instanceof Promise)) return note(result);
      unsettled++;
      // How many turns a result takes to arrive is no part of the agreement.
      return result
        .then(
          (value) => () => note(value),
          (error) => () => fail(error),
        )
        .then((show) => arrived.push([label, show]) && unsettled--);
    } catch (error) {
      return fail(error);
    }
  }
  const arrived = [];
  async function turn() {
    await tick();
    for (const [, show] of arrived.splice(0).sort(([a], [b]) => a - b)) show();
  }
  async function wakeAll() {
    await turn();
    do {
      sleepers.shift()?.();
      await turn();
    } while (sleepers.length);
  }

  services.forEach((each, position) => void define(scopes[0], each, position));
  for (const [count, { action, where, target }] of steps.entries()) {
    const app = scopes.at(-1 - (where % scopes.length));
    if (action === 'create') scopes.push(app.create());
    else if (action === 'wake')
      await turn(sleepers.splice(where % (sleepers.length || 1), 1)[0]?.());
    else if (action === 'register')
      observe(count, () => void app.register(NAMES[target]).instance({ given: count }));
    else if (action === 'replace')
      observe(count, () => void define(app, services[(target + where) % 6], target));
    else if (action === 'callLazy') observe(count, () => lazies.at(-1 - target)?.());
    else if (action === 'start') await wakeAll(observe(count, () => app.start()));
    else if (action.startsWith('dispose')) {
      if (app === scopes[0] && count < steps.length * 0.7) continue;
      await (action === 'dispose' ? wakeAll() : turn());
      observe(count, () => app[action]());
      await wakeAll();
    } else observe(count, () => app[action](action === 'resolveTagged' ? 'tag' : NAMES[target]));
  }
  await turn();
  for (const app of scopes.toReversed()) await wakeAll(observe(99, () => app.disposeAsync()));
  return { log, unsettled };
}

describe('the small resolver and the full one', () => {
  it('give the same objects, hook order, error codes and paths for random programs', async () => {
    const codes = new Set();
    const property = fc.asyncProperty(programs, async (program) => {
      const expected = await transcript(full, lite, program);
      expect(await transcript(lite, full, program)).to.deep.equal(expected);
      for (const entry of expected.log) codes.add(entry[1]?.[0]);
    });
    await fc.assert(property, fuzz(2000));
    expect([...codes]).to.include.members([
      'ERR_CYCLE',
      'ERR_LIFETIME',
      'ERR_ASYNC',
      'ERR_NOT_REGISTERED',
      'ERR_DISPOSE',
    ]);
  });
});
