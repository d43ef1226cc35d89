// Random programs that behave badly: they share and pool objects, call the resolver from factories
// and hooks, before and after an await, and let lifecycle calls overlap with traffic.

import fc from 'fast-check';
import { createResolver, lazy, optional, tagged, token } from '../../src/index.ts';
import { state } from '../../src/runtime/state.ts';
import { rarely, stepsOver } from './arbitraries.js';
import { tick } from './helpers.js';
import { shapeOf } from './shape.js';

const NAMES = ['n0', 'n1', class n2 {}, 'n3', token('n4'), 'n5'];
const COUNT = NAMES.length;
const labelOf = (name) => name.description ?? name.name ?? name;
const index = fc.nat(COUNT - 1);
const one = fc.constantFrom;

const LIFECYCLE = ['start', 'pause', 'resume', 'dispose', 'disposeAsync'];

/** What a piece of user code does. It behaves for its first `after` calls, which makes it hot. */
const conduct = fc.record({
  after: one(0, 0, 1, 3),
  waits: one(false, false, true),
  fails: rarely(one(true), 9),
  mischief: rarely(
    fc.record({
      action: one(
        'resolve',
        'resolve',
        'resolveAsync',
        'register',
        'replace',
        'services',
        ...LIFECYCLE,
      ),
      target: index,
      late: fc.boolean(),
    }),
    2,
  ),
});

const service = fc.record({
  kind: one('class', 'class', 'function', 'function', 'function', 'factory', 'alias', 'value'),
  lifetime: one('withParameters', 'withParameters', 'asScoped', 'asScoped', 'asSingleton', 'eager'),
  source: one('fresh', 'fresh', 'pooled', 'shared'),
  needs: fc.array(
    fc.record({
      step: one('ref', 'ref', 'ref', 'refOptional', 'refLazy', 'refTagged', 'compose'),
      target: fc.nat(),
      anywhere: rarely(one(true), 12),
      member: rarely(one(true)),
    }),
    { maxLength: 3 },
  ),
  viewed: rarely(one(true), 1),
  tagged: rarely(one(true)),
  listed: fc.boolean(),
  builtin: rarely(one('$services', '$consumer')),
  decorator: rarely(conduct, 6),
  intercepted: rarely(one(true), 9),
  make: conduct,
  init: rarely(conduct),
  pause: rarely(conduct),
  dispose: rarely(conduct, 1),
});

const step = stepsOver(fc.nat(5), index);

export const programs = fc.record({
  strict: one(true, true, false),
  autowired: one(false, false, true),
  services: fc.array(service, { minLength: COUNT, maxLength: COUNT }),
  steps: fc.array(
    fc.oneof(
      step(12, 'resolve', 'resolveAsync', 'resolveAsync'),
      step(3, 'invoke', 'inject', 'resolveTaggedAsync', 'callLazy'),
      step(4, 'create'),
      step(6, 'wake'),
      step(1, 'register', 'decorate'),
      step(2, ...LIFECYCLE),
    ),
    { minLength: 20, maxLength: 50, size: 'max' },
  ),
});

/** Runs a program to its end. Gives all that could be seen of it, and what went wrong. */
export async function runProgram({ strict, autowired, services, steps }, { hotAfter, codegen }) {
  const log = [];
  const problems = [];
  const seen = new Map();
  const sleepers = [];
  const lazies = [];
  const unsettled = new Set();
  const root = createResolver({ strict, codegen });
  const scopes = [root];
  const nameOf = (target) => NAMES[target];
  /** For each object, how often it was acquired less how often it was released. */
  const open = new Map();
  let asking = root;
  let fuel = 40;
  let serial = 0;

  const show = (value) => shapeOf(value, seen);
  const showError = ({ code, path, message }) => (code ? [code, path.map(labelOf)] : message);
  function observe(label, action) {
    try {
      const result = action();
      if (!(result instanceof Promise)) return void log.push([label, show(result)]);
      const outcome = result
        .then(show, showError)
        .then((shown) => unsettled.delete(outcome) && log.push([label, shown]));
      unsettled.add(outcome);
      return outcome;
    } catch (error) {
      return void log.push([label, showError(error)]);
    }
  }

  function perform(resolver, action, target) {
    const name = nameOf(target);
    if (action === 'register' || action === 'replace') {
      return void resolver[action](name).instance({ given: serial++ });
    }
    if (action === 'decorate') return void resolver.decorate(name, (inner) => ({ inner }));
    if (action === 'services') return resolver.services[labelOf(name)];
    if (action === 'invoke') return resolver.invoke(invoked[target]);
    if (action === 'inject') {
      const object = { [labelOf(name)]: null, other: 1 };
      return resolver.inject(object) && object;
    }
    if (action === 'resolveTaggedAsync') return resolver[action]('tag');
    if (action === 'callLazy') return lazies.at(-1 - target)?.();
    return LIFECYCLE.includes(action) ? resolver[action]() : resolver[action](name);
  }
  const invoked = [
    (n0) => [n0],
    (n1) => [n1],
    [NAMES[2], (n2) => [n2]],
    (n3, n0) => [n3],
    [NAMES[4], (n4) => [n4]],
    (n5) => [n5],
  ];

  /** User code that follows `conduct`, and gives what `finish` does. Only a view is used late. */
  function code(label, { after, waits, fails, mischief }, mayWait) {
    let calls = 0;
    return (view, finish) => {
      log.push(label);
      if (calls++ < after) return finish();
      const misbehave = (late) =>
        mischief?.late === late &&
        fuel-- > 0 &&
        (view || !late) &&
        observe(label, () => perform(view ?? asking, mischief.action, mischief.target));
      const end = () => {
        if (fails && calls % 2) throw new Error(label);
        return finish();
      };
      const early = misbehave(false);
      if (!waits || !mayWait) return end();
      return new Promise((wake) => sleepers.push(wake))
        .then(() => Promise.all([view && early, misbehave(true)]))
        .then(end);
    };
  }

  function define(spec, position) {
    const { kind, lifetime, source, needs, viewed } = spec;
    const name = nameOf(position);
    root.register(name);
    if (spec.tagged) root.tag('tag');
    if (kind === 'value') return root.instance({ value: position });
    if (kind === 'alias') return root.asAlias(nameOf((position + COUNT - 1) % COUNT));

    const pool = [];
    const common = { shared: position, p0: null, p1: null, p2: null };
    function acquire(args, own) {
      // A view of all services is no plain data.
      if (spec.builtin === '$services') args.shift();
      lazies.push(...args.filter((arg) => typeof arg === 'function'));
      const fresh = Object.assign(own ?? {}, {
        serial: serial++,
        n0: null,
        args,
        p0: null,
        p1: null,
        p2: null,
      });
      const object =
        own || source === 'fresh' ? fresh : source === 'shared' ? common : (pool.pop() ?? fresh);
      // What `new` gives counts as open once its init hook has run, so it is not counted here.
      if (spec.dispose && !(own && spec.init)) open.set(object, (open.get(object) ?? 0) + 1);
      return object;
    }
    const make = code(`make n${position}`, spec.make, kind === 'function');
    const run = (args, own) => make(viewed ? args.shift() : undefined, () => acquire(args, own));
    class Service {
      constructor(...args) {
        run(args, this);
      }
    }
    const slots = needs
      .filter(({ anywhere }) => position || anywhere)
      .map((need) => ({
        ...need,
        target: nameOf(need.target % (need.anywhere ? COUNT : position)),
      }));
    const builtins = [viewed && '$resolver', spec.builtin].filter(Boolean);
    const params = [
      ...builtins.map((target) => ({ step: 'ref', target })),
      ...slots.filter(({ member }) => !member),
    ];
    const items = { refOptional: optional, refLazy: lazy, refTagged: () => tagged('tag') };
    const list = spec.listed
      ? params.map(({ step, target }) => items[step]?.(target) ?? target)
      : undefined;
    const fill = ({ step, target }) =>
      root[step](
        step === 'refTagged' ? 'tag' : step === 'compose' ? ({ ref }) => [ref(target)] : target,
      );

    if (kind === 'function') root.asFunction((...args) => run(args), list);
    else root.as(Service, list);
    if (kind === 'factory') root.setFactory(({ parameters }) => run(parameters));
    root[lifetime]().withParameters();
    for (const [slot, need] of list ? [] : params.entries()) root.param(slot) && fill(need);
    for (const [slot, need] of slots.entries())
      if (need.member) root.withProperties().prop(`p${slot}`) && fill(need);

    const released = new Set();
    function hook(step, conduct, before) {
      if (!conduct) return;
      const act = code(`${step} n${position}`, conduct, true);
      const body = (object, resolver) => {
        before?.(object);
        // The init hook of a plain transient is given the resolver itself, which is no view.
        const isView = step !== 'onInit' || lifetime !== 'withParameters' || spec.dispose;
        return act(isView ? resolver : undefined, () => {});
      };
      root[step](conduct.waits ? async (object, resolver) => body(object, resolver) : body);
    }
    hook('onInit', spec.init);
    for (const step of ['onPause', 'onResume']) {
      hook(step, spec.pause, (object) => {
        if (source === 'fresh' && released.has(object)) problems.push(`${step} after disposal`);
      });
    }
    hook('onDispose', spec.dispose, (object) => {
      log.push(show(object));
      released.add(object);
      if (open.has(object)) open.set(object, open.get(object) - 1);
      if (source === 'pooled') pool.push(object);
    });
    if (spec.intercepted)
      root.intercept(name, (_, next) => log.push(`around n${position}`) && next());
    if (!spec.decorator) return root;
    const decorate = code(`decorate n${position}`, spec.decorator, true);
    return root.decorate(name, (inner, view) => decorate(view, () => ({ inner })), ['$resolver']);
  }

  async function wakeAll() {
    do {
      sleepers.shift()?.();
      await tick();
    } while (sleepers.length);
  }

  const before = state.hotAfter;
  state.hotAfter = hotAfter;
  try {
    services.forEach(define);
    scopes.push(root.autowired(autowired).create());
    for (const [count, { action, where, target }] of steps.entries()) {
      // Lifecycle calls on the root end the program, so they come mostly towards its end.
      const sparesRoot = action.startsWith('dispose') && count < steps.length * 0.7;
      asking = scopes[where % scopes.length];
      if (sparesRoot && asking === root) asking = scopes.at(-1);
      if (action === 'create') scopes.push(asking.create());
      else if (action === 'wake') {
        sleepers.splice(where % (sleepers.length || 1), 1)[0]?.();
        await tick();
      } else observe(action, () => perform(asking, action, target));
    }
    fuel = 0;
    for (const scope of scopes.toReversed()) {
      observe('end', () => scope.disposeAsync());
      await wakeAll();
    }
  } finally {
    state.hotAfter = before;
  }
  if (unsettled.size) problems.push(`${unsettled.size} calls hang`);
  for (const [object, count] of open) {
    if (count) problems.push(`${JSON.stringify(Object.entries(object)[0])} is open ${count} times`);
  }
  return { log, problems, acquired: open.size };
}
