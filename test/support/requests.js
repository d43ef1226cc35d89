// Random requests to one wiring of mostly plain services, some of which are async. While those wait, the
// program asks for more, commits, disposes and gives up, and the services' own code calls the resolver.

import fc from 'fast-check';
import { createResolver } from '../../src/index.ts';
import { OBTAIN } from '../../src/protocol.ts';
import { containerOf } from '../../src/resolver/resolver.ts';
import { rarely, stepsOver } from './arbitraries.js';
import { tick } from './helpers.js';

const COUNT = 7;
const one = fc.constantFrom;
const target = fc.nat(COUNT - 1);

const service = fc.record({
  kind: one('class', 'class', 'class', 'async', 'async', 'function', 'alias', 'factory'),
  lifetime: one('asScoped', 'asScoped', 'asScoped', 'withParameters', 'withParameters'),
  needs: fc.array(fc.nat(), { maxLength: 3, size: 'max' }),
  hooks: fc.subarray(['onCommit', 'afterCommit', 'onDispose']),
  isSlow: fc.boolean(),
  extra: rarely(one('onInit', 'decorate', 'property', 'lazy', 'array', 'asSingleton'), 6),
  /** What its code does on every third call. */
  habit: rarely(
    fc.record({
      action: one('throw', 'resolve', 'resolveAsync', 'disposeAsync', 'commit'),
      target,
    }),
    5,
  ),
});

/** The names of some units of work, which need each other or not. */
const UNITS = [['n6', 'n5'], ['n2', 'n6', 'n4'], ['n3', 'n3'], ['n5']];

const step = stepsOver(fc.nat(3), target);

export const programs = fc.record({
  isLoose: one(false, false, true),
  services: fc.array(service, { minLength: COUNT, maxLength: COUNT }),
  steps: fc.array(
    fc.oneof(
      step(6, 'request'),
      step(3, 'unit'),
      step(9, 'wake'),
      step(4, 'resolve', 'resolveAsync', 'resolveAsync', 'callLazy', 'supply'),
      step(2, 'commit', 'dispose', 'disposeAsync', 'giveUp', 'giveUp'),
    ),
    { minLength: 30, maxLength: 60, size: 'max' },
  ),
});

/** Gives all that could be seen, and how many requests waited without builds from first to last. */
export async function runProgram({ isLoose, services, steps }, codegen) {
  const log = [];
  const sleepers = [];
  const lazies = [];
  const root = createResolver({ codegen, strict: !isLoose, autowired: isLoose });
  const scopes = [root.create()];
  let withoutBuilds = 0;
  let serial = 0;
  let fuel = 30;

  const sleep = () => new Promise((wake) => sleepers.push(wake));
  const show = (value) => (Array.isArray(value) ? value.map(show) : [value?.id, value?.extra?.id]);
  const showError = ({ code, path, message, errors }) => [
    code,
    path,
    message,
    errors?.map(showError),
  ];
  function observe(label, action) {
    const note = (shown) => log.push([label, shown]);
    try {
      const result = action();
      if (result instanceof Promise) return result.then(show, showError).then(note);
      return note(show(result));
    } catch (error) {
      return note(showError(error));
    }
  }

  function perform(scope, action, position) {
    const name = `n${position}`;
    if (action === 'giveUp') return scope.disposeAsync({ timeout: 0 });
    if (action === 'callLazy') return lazies.at(-1)?.();
    if (action === 'supply') return void scope.replace('extra').instance({ id: 'extra' });
    return action.startsWith('resolve') ? scope[action](name) : scope[action]();
  }

  function define({ kind, lifetime, needs, hooks, isSlow, extra, habit }, position) {
    const name = `n${position}`;
    const below = (need) => `n${need % position}`;
    const list = position ? needs.map(below) : [];
    let calls = 0;
    function make(own, { scope }, ...args) {
      if (extra === 'lazy') lazies.push(args.pop());
      const id = `${name}.${serial++}`;
      log.push([id, show(args)]);
      // This shows how many turns lie between two builds.
      queueMicrotask(() => log.push(`after ${id}`));
      const action = calls++ % 3 === 2 && fuel-- > 0 ? habit?.action : undefined;
      if (action && action !== 'throw') observe(id, () => perform(scope, action, habit.target));
      function end() {
        if (action === 'throw') throw new Error(id);
        return Object.assign(own, { id, extra: null, other: null });
      }
      return kind === 'async' ? sleep().then(end) : end();
    }
    class Service {
      constructor(...args) {
        make(this, ...args);
      }
    }

    root.register(name);
    if (kind === 'alias' && list.length) return root.asAlias(list[0]);
    if (kind === 'async' || kind === 'function') root.asFunction((...args) => make({}, ...args));
    else root.as(Service);
    if (kind === 'factory') root.setFactory(({ parameters }) => make({}, ...parameters));
    root[extra === 'asSingleton' ? extra : lifetime]().withParameters();
    for (const [index, item] of ['asked', ...list].entries()) {
      if (extra === 'array' && index === 1) root.param(index).compose(({ ref }) => [ref(item)]);
      else root.param(index).ref(item);
    }
    if (extra === 'lazy') root.param(list.length + 1).refLazy(`n${COUNT - 1}`);
    if (extra === 'property' && position) root.withProperties().prop('other').ref(below(0));
    const isScoped = lifetime === 'asScoped' && extra !== 'asSingleton';
    for (const hook of [...(isScoped ? hooks : []), ...(extra === 'onInit' ? [extra] : [])])
      root[hook](({ id }) => log.push(`${hook} ${id}`) && (isSlow ? sleep() : undefined));
    return extra === 'decorate' ? root.decorate(name, (inner) => ({ ...inner }), []) : root;
  }

  function request(ask) {
    const scope = root.create();
    scopes.push(scope.register('asked').instance({ scope }));
    const result = ask(scope);
    const container = containerOf(scope);
    const waits = !!container.waiting;
    observe('request', () => result).then(() => {
      if (waits && !container.tasks) withoutBuilds++;
    });
  }

  root.register('asked').instance({ scope: root });
  services.forEach(define);
  for (const { action, where, target: position } of steps) {
    const scope = scopes.at(-1 - (where % scopes.length));
    const last = COUNT - 1 - (position % 2);
    if (action === 'request') request((child) => perform(child, 'resolveAsync', last));
    else if (action === 'unit') request(async (child) => child[OBTAIN](UNITS[position % 4]));
    else if (action === 'wake') await tick(sleepers.splice(-1 - (where % 2), 1)[0]?.());
    else {
      const done = observe(action, () => perform(scope, action, position));
      if (action === 'giveUp') await done;
    }
  }
  fuel = 0;
  for (const scope of [...scopes, root]) observe('end', () => scope.disposeAsync());
  do await tick(sleepers.shift()?.());
  while (sleepers.length);
  return { log, withoutBuilds };
}
