import { expect } from 'chai';
import fc from 'fast-check';
import { configure } from '../../src/config/index.ts';
import { createResolver } from '../../src/index.ts';
import { graph, toDot, toMermaid, toTree, validate } from '../../src/inspect/index.ts';
import { autowired, Box, box, boxWith, fails, fuzz, loose, thrownBy } from '../support/helpers.js';

const summary = (app) => validate(app).map(({ code, path }) => `${code} ${path.join(' ')}`);

describe('validate', () => {
  it('reports missing names, cycles, lifetime errors and chain mistakes without constructing anything', () => {
    class Untouched {
      constructor(engine) {
        expect.fail('was constructed');
      }
      set(value) {}
      get trap() {
        return expect.fail('was read');
      }
    }
    const app = box(box(createResolver(), 'a', 'b', 'nope', 'nope'), 'b', 'a');
    box(box(box(app, 'scoped').asScoped(), 'mid', 'scoped'), 'top', 'mid').asSingleton();
    boxWith(app, 'lazy', 'refLazy', 'gone').register('unfinished');
    app.register('bare').as(Untouched);
    app.register('typo').as(Untouched).withConstructor().param('engin').val(1);
    app
      .register('call')
      .as(Untouched)
      .withConstructor()
      .withProperties()
      .func('set')
      .param('vaule')
      .val(1)
      .func('trap')
      .func('field');
    expect(summary(app)).to.have.members([
      ...['ERR_NOT_REGISTERED a nope', 'ERR_NOT_REGISTERED lazy gone', 'ERR_CYCLE a b a'],
      ...['ERR_LIFETIME top mid scoped', 'ERR_CHAIN_ORDER unfinished', 'ERR_INVALID_ARGUMENT bare'],
      ...['ERR_UNKNOWN_MEMBER typo', 'ERR_UNKNOWN_MEMBER call'],
    ]);
    fails(() => validate({}), 'ERR_INVALID_ARGUMENT');
  });

  it('finds a long cycle, and prints it whole', () => {
    const app = createResolver();
    for (const [name, next] of ['ab', 'bc', 'cd', 'da']) box(app, name, next);
    expect(summary(app)).to.deep.equal(['ERR_CYCLE a b c d a']);
  });

  it('gives a problem the same code, path and message as the error from resolve()', () => {
    const app = autowired()
      .register('logger')
      .instance(1)
      .register('x')
      .asFunction((logger2) => 0);
    const { code, path, message } = thrownBy(() => app.resolve('x'));
    expect(validate(app)).to.deep.equal([{ code, path, message }]);
  });

  it('accepts fromScope() names and unregistered optional dependencies', () => {
    const app = box(
      createResolver().register('request').fromScope(),
      'handler',
      'request',
      '$resolver',
    );
    expect(validate(boxWith(app, 'maybe', 'refOptional', 'nope'))).to.deep.equal([]);
  });

  it("reports a dependency of a parent's singleton as missing if only the child registers it", () => {
    const app = box(box(createResolver(), 'mid', 'user'), 'top', 'mid').asSingleton();
    expect(summary(app.create().register('user').instance(1))).to.deep.equal([
      'ERR_NOT_REGISTERED mid user',
    ]);
  });

  it("follows a config's inline services and type references", () => {
    const services = {
      x: { class: { $ref: 'Type' }, args: [{ $new: { class: 'Box', args: [{ $ref: 'nope' }] } }] },
    };
    const app = configure(createResolver(), { services }, { types: { Box } });
    expect(summary(app)).to.deep.equal([
      'ERR_NOT_REGISTERED x Type',
      'ERR_NOT_REGISTERED (new Box) nope',
    ]);
  });

  it('reports ERR_TOO_DEEP for a chain of 601 transients, but not for 600', () => {
    const app = box(createResolver(), 'n1', '$resolver');
    for (let n = 2; n <= 600; n++) box(app, `n${n}`, `n${n - 1}`);
    expect(validate(app)).to.deep.equal([]);
    expect(validate(box(app, 'n601', 'n600')).map(({ code }) => code)).to.deep.equal([
      'ERR_TOO_DEEP',
    ]);
  });

  it('copes with 10,000 services in a chain, and a diamond 60 levels deep', () => {
    const chain = createResolver();
    for (let n = 0; n < 10_000; n++) box(chain, `n${n}`, `n${n + 1}`, `missing${n}`).asSingleton();
    expect(validate(chain)).to.have.length(10_001);
    const diamond = box(box(createResolver(), 'a60'), 'b60');
    for (let n = 0; n < 60; n++)
      for (const side of 'ab') box(diamond, side + n, `a${n + 1}`, `b${n + 1}`);
    expect(validate(diamond)).to.deep.equal([]);
    for (const [app, size] of [
      [chain, 10_000],
      [diamond, 122],
    ]) {
      const data = graph(app);
      expect(data.order).to.have.length(size);
      for (const print of [toTree, toDot, toMermaid])
        expect(print(data).length).to.be.within(size, size * 500);
    }
  });

  it('returns no problems exactly when every name resolves, for random wirings', () => {
    const name = fc.constantFrom(...'abcde');
    const need = fc.tuple(
      fc.constantFrom('ref', 'ref', 'refOptional', 'refTagged', 'refLazy'),
      name,
      fc.nat(3),
    );
    const service = fc.record({
      name,
      inChild: fc.nat(3),
      kind: fc.constantFrom(
        'withConstructor',
        'asSingleton',
        'asSingleton',
        'asScoped',
        'alias',
        'value',
      ),
      target: name,
      needs: fc.array(need, { maxLength: 2 }),
    });
    class Keeper extends Box {
      keep(...kept) {
        this.kept = kept;
      }
    }
    function wire(services) {
      const parent = loose();
      const child = parent.create();
      for (const { name, inChild, kind, target, needs } of services) {
        const app = (inChild ? parent : child).register(name).tag(target);
        if (kind === 'value') app.instance(1);
        else if (kind === 'alias') app.asAlias(target);
        else {
          app.as(Keeper)[kind]();
          // A lazy reference to a missing name resolves, but validate reports it.
          for (const [step, to, asMember] of needs.filter(
            (each) => each[0] !== 'refLazy' || parent.contains(each[1]),
          )) {
            (asMember ? app.withProperties().func('keep').param() : app.withConstructor().param())[
              step
            ](to);
          }
        }
      }
      return child;
    }
    const counts = { true: 0, false: 0 };
    fc.assert(
      fc.property(fc.array(service, { minLength: 3, maxLength: 7 }), (services) => {
        const codes = wire(services)
          .names()
          .flatMap((each) => {
            try {
              const lazies = new Set([wire(services).resolve(each)]);
              // validate() also checks the targets of lazy references, so call them too. They may
              // form a loop, hence the limit.
              for (const value of lazies) {
                if (lazies.size > 60) break;
                for (const inner of typeof value === 'function'
                  ? [value()]
                  : Object.values(value ?? {}))
                  lazies.add(inner);
              }
              return [];
            } catch (error) {
              return error.code;
            }
          });
        const found = validate(wire(services)).map(({ code }) => code);
        counts[!found.length]++;
        expect(found).to.include.members([...new Set(codes)]);
        expect(!found.length).to.equal(!codes.length);
      }),
      fuzz(3000),
    );
    expect(Math.min(counts.true, counts.false)).to.be.above(500);
  });
});
