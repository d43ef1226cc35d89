import { expect } from 'chai';
import { createResolver } from '../../src/index.ts';
import { autowired, Box, box, boxWith, fails, hot, MODES, rejects } from '../support/helpers.js';

describe('scoped services', () => {
  it("have one instance per resolver, the root included, built with that resolver's overrides", () => {
    const app = box(
      createResolver().register('user').instance('nobody'),
      'session',
      'user',
    ).asScoped();
    const child = app.create().register('user').instance('someone');
    const resolvers = [app, child, child.create()];
    const sessions = resolvers.map((each) => each.resolve('session'));
    expect(new Set(sessions).size).to.equal(3);
    expect(sessions.map(({ args }) => args[0])).to.deep.equal(['nobody', 'someone', 'someone']);
    expect(resolvers.map((each) => hot(() => each.resolve('session')))).to.have.ordered.members(
      sessions,
    );
  });

  it('declared with fromScope() count as unregistered until a child supplies them', () => {
    const app = box(
      createResolver().register('request').fromScope().tag('t'),
      'handler',
      'request',
    );
    expect([app.contains('request'), app.tryResolve('request')]).to.deep.equal([false, undefined]);
    hot(() =>
      fails(() => app.create().resolve('handler'), 'ERR_NOT_REGISTERED', {
        path: ['handler', 'request'],
        message: 'fromScope()',
      }),
    );
    fails(() => app.resolveTagged('t'), 'ERR_NOT_REGISTERED');
    expect(app.create().register('request').instance(1).resolve('handler').args).to.deep.equal([1]);
  });
});

for (const [mode, create] of Object.entries(MODES)) {
  describe(`captive dependencies (${mode})`, () => {
    const routes = {
      directly: [(r) => box(r, 'top', 'scoped'), []],
      'through an alias and a transient': [
        (r) => box(box(r.register('alias').asAlias('mid'), 'mid', 'scoped'), 'top', 'alias'),
        ['alias', 'mid'],
      ],
      'through a tag': [
        (r) => boxWith(box(r, 'mid', 'scoped').tag('t'), 'top', 'refTagged', 't'),
        ['mid'],
      ],
      'through refOptional': [(r) => boxWith(r, 'top', 'refOptional', 'scoped'), []],
      'through refLazy': [
        (r) => boxWith(box(r, 'mid', 'scoped'), 'top', 'refLazy', 'mid'),
        ['mid'],
      ],
      "through a transient's refLazy": [
        (r) => box(boxWith(r, 'mid', 'refLazy', 'scoped'), 'top', 'mid'),
        ['mid'],
      ],
      'through compose': [
        (r) => boxWith(r, 'top', 'compose', ({ ref }) => [{ a: ref('scoped') }]),
        [],
      ],
      'through a property': [(r) => box(r, 'top').withProperties().prop('args').ref('scoped'), []],
    };
    const scopedKinds = {
      asScoped: (r) => box(r, 'scoped').asScoped(),
      fromScope: (r) => r.register('scoped').fromScope(),
    };
    for (const [route, [wire, between]] of Object.entries(routes)) {
      for (const [kind, declare] of Object.entries(scopedKinds)) {
        it(`refuses a root singleton that reaches ${kind} ${route}`, async () => {
          const app = wire(declare(create())).asSingleton();
          const child = app.create().register('scoped').instance(1);
          app.tryResolve('scoped');
          const details = { path: ['top', ...between, 'scoped'], message: ["'top'", 'asScoped()'] };
          fails(() => app.resolve('top'), 'ERR_LIFETIME', details);
          await rejects(child.resolveAsync('top'), 'ERR_LIFETIME', details);
        });
      }
    }

    it("lets a child's singleton use that child's scoped services", () => {
      const child = box(box(create(), 'scoped').asScoped().create(), 'top', 'scoped').asSingleton();
      expect(child.create().resolve('top').args[0]).to.equal(child.resolve('scoped'));
    });

    it('lets a singleton hold a lazy reference to a loop of transients and singletons', () => {
      const app = boxWith(boxWith(create(), 'a', 'refLazy', 'b'), 'b', 'compose', (m) => [
        m.refLazy('a'),
        m.ref('top'),
      ]);
      boxWith(app, 'top', 'refLazy', 'a').asSingleton();
      expect(app.resolve('top').args[0]()).to.be.instanceOf(Box);
    });
  });
}

describe("a singleton's own code", () => {
  it("may resolve the root's instance of a scoped service through $resolver", () => {
    const app = box(box(autowired(), 'scoped').asScoped(), 'mid', 'scoped');
    app
      .register('top')
      .asFunction(($resolver) => $resolver.resolve('mid'))
      .asSingleton();
    expect(app.resolve('top').args[0]).to.equal(app.resolve('scoped'));
  });
});
