// A service may keep its resolver. Code that logs, copies or compares the service must not see the resolver's insides.

import { inspect, isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import { validate } from '../../src/inspect/index.ts';
import { Box, fails } from '../support/helpers.js';
import { RESOLVERS } from '../support/resolvers.js';

const holding = (app) => app.register('service').as(Box, ['$resolver']).asSingleton();

const HELD = {
  'a root': (app) => app,
  'a child': (app) => app.create({ attached: true }),
  'an injected $resolver': (app) => holding(app).resolve('service').args[0],
  'a child that a factory made': (app) =>
    app
      .register('child')
      .asFunction((resolver) => resolver.create(), ['$resolver'])
      .resolve('child'),
};

for (const [title, createResolver] of Object.entries(RESOLVERS)) {
  for (const [kind, get] of Object.entries(HELD)) {
    describe(`${kind} of ${title}`, () => {
      it('is an empty object to JSON.stringify() and structuredClone()', () => {
        const service = { resolver: get(createResolver()) };
        expect(JSON.stringify(service)).to.equal('{"resolver":{}}');
        expect(structuredClone(service)).to.deep.equal({ resolver: {} });
      });

      it('has no keys for Object.keys()', () => {
        expect(Object.keys(get(createResolver()))).to.deep.equal([]);
      });

      it('is printed by util.inspect() without its registrations', () => {
        expect(inspect({ resolver: get(createResolver()) })).to.equal(
          '{ resolver: DependencyResolver {} }',
        );
      });

      it('is no resolver any more once it is spread', () => {
        fails(() => validate({ ...get(createResolver()) }), 'ERR_INVALID_ARGUMENT');
      });
    });
  }

  describe(`deep equality of ${title}`, () => {
    it('holds between two empty resolvers, and not once one has a registration', () => {
      expect(isDeepStrictEqual(createResolver(), createResolver())).to.equal(true);
      expect(isDeepStrictEqual(createResolver(), holding(createResolver()))).to.equal(false);
    });
  });
}
