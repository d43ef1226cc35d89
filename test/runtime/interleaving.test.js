import { expect } from 'chai';
import fc from 'fast-check';
import { createResolver } from '../../src/index.ts';
import { fuzz, settled, tick } from '../support/helpers.js';

const timing = fc.constantFrom('sync', 'async', 'async', 'async', 'throws', 'rejects');
const node = fc.record({
  lifetime: fc.constantFrom('asSingleton', 'asSingleton', 'withParameters'),
  needs: fc.array(fc.tuple(fc.nat(), fc.boolean()), { maxLength: 3 }),
  factory: timing,
  init: timing,
  disposer: timing,
});
const action = fc.oneof({ weight: 5, arbitrary: fc.nat() }, fc.constant('dispose'));

/** Runs all that is scheduled, and says whether `promise` has been fulfilled by then. */
async function finishes(scheduler, promise) {
  let finished = false;
  promise.then(() => {
    finished = true;
  });
  do {
    await scheduler.waitIdle();
    await tick();
  } while (scheduler.count());
  return finished;
}

describe('concurrent resolution and disposal on random graphs', () => {
  it('builds each cached service once, and disposes every instance once, dependents first', async () => {
    let disposals = 0;
    const property = fc.asyncProperty(
      fc.scheduler(),
      fc.array(node, { minLength: 1, maxLength: 7 }),
      fc.array(action, { minLength: 1, maxLength: 8 }),
      async (scheduler, nodes, actions) => {
        const app = createResolver();
        const built = [];
        const problems = [];
        const failed = new Set();
        const expected = new Error('planned failure');

        /** Does `work` now or when the scheduler says. Each site fails only once. */
        function act(site, when, work) {
          const attempt = () => {
            if (/throws|rejects/.test(when) && !failed.has(site))
              throw failed.add(site) && expected;
            return work();
          };
          return /^(sync|throws)/.test(when)
            ? attempt()
            : scheduler.schedule(Promise.resolve()).then(attempt);
        }

        nodes.forEach(({ lifetime, needs, factory, init, disposer }, index) => {
          app
            .register(`n${index}`)
            .asFunction((...args) =>
              act(`f${index}`, factory, () => ({ index, args, closings: 0 })),
            )
            [lifetime]();
          app.onInit((instance) => act(`i${index}`, init, () => built.push(instance)));
          app.onDispose((instance) => {
            instance.closings++;
            const open = built.filter(
              (other) => !other.closed && Object.values(other).flat().includes(instance),
            );
            if (open.length) problems.push(`n${index} closed before its dependents`);
            const finish = () => Object.assign(instance, { closed: true });
            if (/throws|rejects/.test(disposer)) finish();
            return act(`d${index}`, disposer, finish);
          });
          for (const [position, [pick, asProperty]] of (index ? needs : []).entries()) {
            (asProperty
              ? app.withProperties().prop(`p${position}`)
              : app.withParameters().param()
            ).ref(`n${pick % index}`);
          }
        });

        const allowed = (error) => {
          if (error !== expected && !/DISPOSE|NOT_REGISTERED/.test(error.code))
            problems.push(error);
        };
        const running = actions.map((each) =>
          scheduler
            .schedule(Promise.resolve())
            .then(() =>
              each === 'dispose' ? app.disposeAsync() : app.resolveAsync(`n${each % nodes.length}`),
            )
            .catch(allowed),
        );
        const all = Promise.all(running).then(() => app.disposeAsync().catch(allowed));

        expect(await finishes(scheduler, all), 'nothing hangs').to.equal(true);
        expect(problems).to.deep.equal([]);
        expect(built.filter((instance) => instance.closings !== 1)).to.deep.equal([]);
        const cached = built
          .map(({ index }) => index)
          .filter((index) => nodes[index].lifetime === 'asSingleton');
        expect(cached).to.deep.equal([...new Set(cached)]);
        disposals += built.length;
      },
    );
    await fc.assert(property, fuzz(500));
    expect(disposals).to.be.above(500);
  });

  it('gives concurrent callers of a cyclic graph the same result as a single sync caller', async () => {
    const edges = fc.array(fc.tuple(fc.nat(4), fc.integer({ min: 0, max: 7 })), { maxLength: 3 });
    const graph = fc.array(edges, { minLength: 5, maxLength: 5 });
    function wire(nodes, make) {
      const app = createResolver();
      nodes.forEach((needs, index) => {
        app.register(`n${index}`).asFunction(make).asSingleton();
        for (const [to, kind] of needs)
          (kind ? app.withProperties().prop(`n${to}`) : app.withParameters().param()).ref(`n${to}`);
      });
      return app;
    }
    const outcome = (promise) => promise.then(Object.keys, (error) => error.code);
    const property = fc.asyncProperty(fc.scheduler(), graph, async (scheduler, nodes) => {
      const names = nodes.map((_, index) => `n${index}`);
      const app = wire(nodes, () => scheduler.schedule(Promise.resolve({})));
      const all = scheduler.waitFor(
        Promise.all(
          names.map((name) =>
            outcome(
              scheduler.schedule(Promise.resolve(name)).then((each) => app.resolveAsync(each)),
            ),
          ),
        ),
      );
      const results = await settled(all, 1000);
      const alone = await Promise.all(
        names.map((name) => outcome(wire(nodes, () => ({})).resolveAsync(name))),
      );
      expect(results).to.deep.equal(alone);
      for (const name of names.filter((_, index) => results[index] !== 'ERR_CYCLE')) {
        for (const [key, held] of Object.entries(app.resolve(name)))
          expect(held).to.equal(app.resolve(key));
      }
    });
    await fc.assert(property, fuzz(5000));
  });

  it('never hangs on a cycle that fails or is disposed half way, and disposes every instance', async () => {
    const when = fc.constantFrom('sync', 'async', 'async');
    const member = fc.record({
      lifetime: fc.constantFrom(...Array(6).fill(undefined), 'asSingleton', 'withParameters'),
      needs: fc.array(fc.tuple(fc.nat(5), fc.integer({ min: 0, max: 9 })), { maxLength: 3 }),
      factory: when,
      init: when,
      failsIn: fc.constantFrom(...Array(18).fill(undefined), 'factory', 'init'),
    });
    const expected = new Error('planned failure');
    let closings = 0;
    const property = fc.asyncProperty(
      fc.scheduler(),
      fc.array(member, { minLength: 6, maxLength: 6 }),
      fc.array(action, { minLength: 1, maxLength: 8 }),
      fc.constantFrom('asSingleton', 'asScoped'),
      async (scheduler, members, actions, usual) => {
        const [root, made, problems] = [createResolver(), [], []];
        const later = (work) => scheduler.schedule(Promise.resolve()).then(work);
        members.forEach((each, index) => {
          function act(site, work) {
            function attempt() {
              if (each.failsIn === site) throw expected;
              return work();
            }
            return each[site] === 'sync' ? attempt() : later(attempt);
          }
          const make = () => made[made.push({ index, inits: 0, closings: 0 }) - 1];
          root.register(`n${index}`).asFunction(() => act('factory', make));
          root[each.lifetime ?? usual]();
          root.onInit((instance) => act('init', () => instance.inits++));
          root.onDispose((instance) => instance.closings++);
          for (const [to, kind] of each.needs)
            (kind ? root.withProperties().prop(`n${to}`) : root.withParameters().param()).ref(
              `n${to}`,
            );
        });
        const app = root.create();
        async function perform(each) {
          if (each === 'dispose') return app.disposeAsync();
          expect(await app.resolveAsync(`n${each % 6}`)).to.include({ index: each % 6, inits: 1 });
        }
        const allowed = (error) =>
          error === expected ||
          /CYCLE|LIFETIME|NOT_REGISTERED/.test(error.code) ||
          problems.push(error);
        const all = Promise.all(actions.map((each) => later(() => perform(each)).catch(allowed)))
          .then(() => app.disposeAsync())
          .then(() => root.disposeAsync());

        expect(await finishes(scheduler, all), 'nothing hangs').to.equal(true);
        expect(problems).to.deep.equal([]);
        expect(made.filter((each) => each.closings !== 1 || each.inits > 1)).to.deep.equal([]);
        closings += made.length;
      },
    );
    await fc.assert(property, fuzz(2000));
    expect(closings).to.be.above(2000);
  });
});
