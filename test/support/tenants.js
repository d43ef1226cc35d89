// Random programs in which a root, its tenants, their requests and forks of the root all share one wiring,
// which decorates, aliases, pools, fails and ends late. The checks hold whatever the program does.

import fc from 'fast-check';
import { createResolver } from '../../src/index.ts';
import { shutdown } from '../../src/node/index.ts';
import { fork } from '../../src/testing/index.ts';
import { stepsOver } from './arbitraries.js';
import { tick } from './helpers.js';

const COUNT = 6;
const one = fc.constantFrom;
const timing = one('now', 'now', 'now', 'later', 'later', 'fails');

const service = fc.record({
  kind: one('own', 'own', 'own', 'hooked', 'hooked', 'pooled', 'handsOn', 'alias', 'given', 'ring'),
  lifetime: one('asSingleton', 'asScoped', 'asScoped', 'withParameters'),
  needs: fc.array(fc.nat(), { maxLength: 2 }),
  ofTenant: one(false, false, true),
  decorated: one(false, false, true),
  make: timing,
  init: timing,
  close: timing,
});

const step = stepsOver(fc.nat(9), fc.nat(COUNT + 1));

export const programs = fc.record({
  services: fc.array(service, { minLength: COUNT, maxLength: COUNT }),
  steps: fc.array(
    fc.oneof(
      step(10, 'resolve'),
      step(3, 'create', 'tenant'),
      step(5, 'wake'),
      step(1, 'fork'),
      step(2, 'disposeAsync', 'giveUp', 'shutdown'),
    ),
    { minLength: 15, maxLength: 40, size: 'max' },
  ),
});

export async function runProgram({ services, steps }, codegen) {
  const problems = [];
  const log = [];
  const things = [];
  const sleepers = [];
  const unsettled = new Set();
  const root = createResolver({ codegen });
  const nodes = [{ resolver: root, tenant: 'root', depth: 0 }];
  let failures = 0;
  let gaveUp = false;

  function act(when, work) {
    if (when === 'later') return new Promise((wake) => sleepers.push(wake)).then(work);
    if (when === 'fails' && failures++ % 2) throw new Error('planned');
    return work();
  }

  /** `owner` is the resolver that has to close it. A decorator's proxy reads the same fields. */
  function open(name, owner, args = []) {
    const thing = { id: things.length, name, owner, uses: args.map(({ id }) => id), closings: 0 };
    things.push(thing);
    return thing;
  }

  function close({ id }, when) {
    const thing = things[id];
    const { name, owner } = thing;
    log.push(`close ${name}`);
    if (++thing.closings > 1) problems.push(`${name} is closed twice`);
    // If one member of a ring fails, the others are closed with it.
    if (thing.ready && !owner.ended && services[name[1]].kind !== 'ring')
      problems.push(`${name} is closed while its owner runs`);
    const isUser = (other) =>
      other.ready &&
      !other.closed &&
      other.uses.includes(id) &&
      lineOf(other.owner).includes(owner);
    // What was given up on cannot be waited for, unless this is late too.
    const users = things
      .filter(isUser)
      .filter((other) => !gaveUp || (thing.late && other.owner === owner));
    if (users.length) problems.push(`${name} is closed before ${users[0].name}`);
    thing.closed = when !== 'later';
    return act(when, () => Object.assign(thing, { closed: true }));
  }

  function define({ kind, lifetime, needs, ofTenant, decorated, ...when }, position) {
    const name = `n${position}`;
    const list = position ? needs.map((need) => `n${need % position}`) : [];
    if (ofTenant && kind !== 'given') list.push('tenant');
    root.register(name);
    if (kind === 'alias') root.asAlias(list.at(-1) ?? 'tenant');
    else if (kind === 'handsOn') root.asFunction((it) => it, [list[0] ?? 'tenant'])[lifetime]();
    else if (kind === 'given') {
      root.instance(Object.assign(open(name, nodes[0]), { ready: true }));
      root.onPause(() => nodes[0].ended || problems.push(`a fork has paused ${name}`));
      root.onDispose((thing) => close(thing, when.close));
    } else {
      const idle = [];
      const make = (owner, ...args) =>
        act(when.make, () => {
          const object = Object.assign(
            (kind === 'pooled' && idle.pop()) || {},
            open(name, owner, args),
          );
          // A transient is closed only by a hook, and what hands one on takes it over.
          if (kind === 'own' && lifetime !== 'withParameters')
            object.dispose = () => close(object, when.close);
          return object;
        });
      root.asFunction(make, ['node', ...list])[kind === 'ring' ? 'asScoped' : lifetime]();
      root.onInit(({ id }) =>
        act(
          when.init,
          () =>
            log.push(`init ${name}`) &&
            Object.assign(things[id], { ready: true, late: things[id].owner.over }),
        ),
      );
      if (kind !== 'own' || lifetime === 'withParameters') {
        root.onDispose((object) => {
          const { id } = object;
          idle.push(object);
          return close({ id }, when.close);
        });
      }
      const others = services.flatMap((each, index) =>
        each.kind === 'ring' && index !== position ? `n${index}` : [],
      );
      if (kind === 'ring' && others.length) root.withProperties().prop('other').ref(others[0]);
    }
    if (decorated) root.decorate(name, (inner) => new Proxy(inner, {}), []);
  }

  function add(resolver, parent, tenant = parent.tenant) {
    const node = { resolver, parent, tenant, depth: (parent?.depth ?? -1) + 1 };
    resolver.replace('node').instance(node);
    if (tenant !== parent?.tenant) resolver.replace('tenant').instance({ tenant });
    nodes.push(node);
  }

  const lineOf = (node) => (node ? [node, ...lineOf(node.parent)] : []);

  function check(node, name, value) {
    const line = lineOf(node);
    const { owner } = things[value.id] ?? {};
    const isGiven = owner && services[things[value.id].name[1]].kind === 'given';
    if (owner && !isGiven && !line.includes(owner)) problems.push(`${name} is another scope's`);
    if (value.tenant && !line.some(({ tenant }) => tenant === value.tenant))
      problems.push(`${name} is another tenant's`);
  }

  function watch(promise) {
    const settled = promise
      .catch((error) => {
        if (
          error.message !== 'planned' &&
          !/^ERR_(DISPOSE|NOT_REG|LIFETIME|CYCLE)/.test(error.code)
        )
          problems.push(error);
      })
      .then(() => unsettled.delete(settled));
    unsettled.add(settled);
    return settled;
  }

  async function wakeAll() {
    do {
      sleepers.shift()?.();
      await tick();
    } while (sleepers.length);
  }

  /** Ends a resolver after all below it, as an application has to. */
  async function end(node, action) {
    const below = nodes.filter((each) => !each.ended && lineOf(each).includes(node));
    for (const each of below.sort((a, b) => b.depth - a.depth)) {
      each.ended = true;
      gaveUp ||= action === 'giveUp';
      const options = action === 'giveUp' ? { timeout: 0 } : {};
      const done = watch(
        action === 'shutdown' ? shutdown(each.resolver) : each.resolver.disposeAsync(options),
      );
      await (action === 'giveUp' ? done : wakeAll());
      each.over = true;
    }
  }

  root.register('node').instance(nodes[0]).register('tenant').instance({ tenant: 'root' });
  services.forEach(define);
  for (const [count, { action, where, target }] of steps.entries()) {
    const live = nodes.filter(({ ended }) => !ended);
    const node = live.at(-1 - (where % live.length));
    const name = `n${Math.min(target, COUNT - 1)}`;
    if (action === 'wake') await tick(sleepers.splice(where % (sleepers.length || 1), 1)[0]?.());
    else if (!node) continue;
    else if (action === 'resolve')
      watch(
        node.resolver.resolveAsync(name).then((value) => node.ended || check(node, name, value)),
      );
    else if (action === 'create') add(node.resolver.create(), node);
    else if (action === 'tenant') add(node.resolver.create(), node, `tenant ${count}`);
    else if (action === 'fork') nodes[0].ended || add(fork(root), undefined, `fork ${count}`);
    else if (node !== nodes[0] || count > steps.length / 2) await end(node, action);
  }
  for (const node of nodes.toReversed()) await end(node, 'shutdown');
  await wakeAll();

  // What a resolver keeps track of must not outlast the work.
  const place = Symbol.for('fluent-di.scopes');
  if (nodes.some(({ resolver }) => resolver[place]?.running?.length))
    problems.push('work is still on record');
  if (unsettled.size) problems.push(`${unsettled.size} calls hang`);
  for (const { name, closings } of things) if (!closings) problems.push(`${name} is never closed`);
  return { problems, log, gaveUp, opened: things.length };
}
