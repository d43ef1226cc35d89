import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import * as built from 'fluent-di';
import { createResolver, tagged } from '../../src/index.ts';
import { validate, warnings } from '../../src/inspect/index.ts';
import { loading } from '../../src/node/paths.ts';
import {
  autowired,
  box,
  fails,
  hot,
  rejectionOf,
  rejects,
  thrownBy,
  tick,
} from '../support/helpers.js';

describe("an error from the user's code", () => {
  const trails = ({ stack }) => stack.match(/while resolving .*/g);

  it('gets the dependency path in its stack, compiled or not, and is otherwise unchanged', () => {
    const failure = Object.assign(new Error('no'), { own: 1 });
    class Leaf {
      constructor() {
        throw failure;
      }
    }
    const app = box(
      box(box(createResolver().register(Leaf), 'mid', Leaf), 'top', 'mid'),
      'other',
      Leaf,
    );
    for (const error of [
      thrownBy(() => app.resolve('top')),
      hot(() => thrownBy(() => app.resolve('top'))),
    ]) {
      expect([error === failure, error.message, { ...error }]).to.deep.equal([
        true,
        'no',
        { own: 1 },
      ]);
      expect(inspect(error)).to.include('while resolving top -> mid -> Leaf');
    }
    expect(trails(thrownBy(() => app.resolve('other')))).to.deep.equal([
      'while resolving other -> Leaf',
    ]);
  });

  it('gets the path after an await and through a nested call, and is passed on if it is frozen', async () => {
    const app = autowired()
      .register('db')
      .asFunction(() => tick().then(() => JSON.parse('')));
    app.register('repo').asFunction(($resolver) => $resolver.resolveAsync('db'));
    expect(trails(await rejectionOf(app.resolveAsync('repo')))).to.deep.equal([
      'while resolving repo -> db',
    ]);
    const frozen = Object.freeze(new Error('no'));
    app.replace('db').asFunction(() => Promise.reject(frozen));
    expect(await rejectionOf(app.resolveAsync('db'))).to.equal(frozen);
  });

  it('has its message quoted even if it comes from another realm @evaluates', async () => {
    const fail = runInNewContext('() => { throw new Error("foreign"); }');
    const app = createResolver().register('x').instance(1).onDispose(fail);
    fails(() => app.dispose(), 'ERR_DISPOSE', { message: "'x': foreign" });
    await rejects(loading('file', fail), 'ERR_LOAD', { message: 'file: foreign' });
  });
});

describe('error messages', () => {
  it('recommend as() when asFunction() is given a class', () => {
    const app = createResolver()
      .register('x')
      .asFunction(class Repo {});
    fails(() => app.resolve('x'), 'ERR_INVALID_ARGUMENT', { message: 'Use as()' });
  });

  it('blame build tools only for names that look renamed', () => {
    const app = autowired().register('logger').instance(1);
    const messageFor = (fn) => fails(() => app.invoke(fn), 'ERR_NOT_REGISTERED').message;
    for (const fn of [(e) => 0, (logger2) => 0, (_logger) => 0, (db$1) => 0]) {
      expect(messageFor(fn)).to.include('Build tools');
    }
    for (const fn of [(deps) => 0, (_a, _b) => 0]) {
      expect(messageFor(fn)).to.include("['$services']").and.not.include('Build tools');
    }
  });

  it('say that the resolver was disposed, instead of advising to register', () => {
    const app = createResolver().register('a').instance(1);
    app.dispose();
    const { message } = fails(() => app.resolve('a'), 'ERR_NOT_REGISTERED', {
      message: 'because dispose()',
    });
    expect(message).to.not.include('Register it');
  });

  it('point out an unset value when instance() is given undefined', () => {
    fails(
      () => createResolver().register('x').instance(process.env.NOT_SET),
      'ERR_INVALID_ARGUMENT',
      { message: 'not set' },
    );
  });

  it('show the real names of the classes in the built package', () => {
    expect(inspect(built.createResolver())).to.equal('DependencyResolver {}');
    const classes = Object.entries(built).filter(([name]) => /^[A-Z]/.test(name));
    expect(classes.map(([, type]) => type.name)).to.deep.equal(classes.map(([name]) => name));
  });
});

describe('the advice in an error message', () => {
  const messageOf = (app, name, code = 'ERR_NOT_REGISTERED') =>
    fails(() => app.resolve(name), code).message;
  const listing = (...list) => createResolver().register('x').as(Array, list);

  it('recommends value() for an unknown string in a list, and tagged() for a tag', () => {
    expect(messageOf(listing('localhost'), 'x')).to.include('value()');
    const app = listing('plugins').register('one').instance(1).tag('plugins');
    expect([messageOf(app, 'x'), validate(app)[0].message]).to.satisfy((all) =>
      all.every((text) => text.includes('use tagged()')),
    );
  });

  it('recommends lazy() for a cycle through a list, and refLazy() for one through a chain', () => {
    for (const lifetime of ['asSingleton', 'withConstructor']) {
      const app = listing('y')[lifetime]().register('y').as(Array, ['x']);
      for (const text of [messageOf(app, 'x', 'ERR_CYCLE'), validate(app)[0].message])
        expect(text).to.include('with lazy()');
    }
    const chained = createResolver().register('x').as(Array).withConstructor().param().ref('x');
    expect(messageOf(chained, 'x', 'ERR_CYCLE')).to.include('with refLazy()');
  });

  it('recommends lazy() for a cycle through a static list', () => {
    for (const key of ['$inject', 'inject']) {
      const app = createResolver()
        .register('x')
        .as(Object.assign(class {}, { [key]: ['x'] }));
      expect(messageOf(app, 'x', 'ERR_CYCLE')).to.include('with lazy()');
      expect(validate(app)[0].message).to.include('with lazy()');
    }
  });

  it('recommends refLazy() for a chained cycle that a listed service only leads to', () => {
    const app = listing('y').register('y').as(Array).withConstructor().param().ref('y');
    expect(messageOf(app, 'x', 'ERR_CYCLE')).to.include('with refLazy()');
  });

  it("explains that a parent's singleton cannot see a child's registration", () => {
    const child = listing('user', tagged('t'))
      .asSingleton()
      .create()
      .register('user')
      .instance(1)
      .tag('t');
    for (const text of [
      messageOf(child, 'x'),
      validate(child)[0].message,
      warnings(child)[0].message,
    ])
      expect(text).to.include('The child that asks has it, but a singleton');
  });

  it('names the decorator when the fault is in a decorator', () => {
    const decorated = (...args) =>
      createResolver({ autowired: true })
        .register('x')
        .instance(1)
        .decorate('x', ...args);
    expect(messageOf(decorated(class {}), 'x', 'ERR_INVALID_ARGUMENT')).to.include(
      'a decorator cannot be a class',
    );
    expect(
      messageOf(
        decorated((inner, logger) => inner),
        'x',
      ),
    )
      .to.include('a decorator needs it')
      .and.not.include('as(');
    const circular = decorated((inner) => inner, ['x']);
    for (const text of [messageOf(circular, 'x', 'ERR_CYCLE'), validate(circular)[0].message])
      expect(text).to.include('A decorator gets the service as its first argument');
  });

  it('recommends `fluent-di wire` for a list that is missing or too short', () => {
    const app = createResolver()
      .register('x')
      .asFunction((db) => db)
      .register('y')
      .asFunction((db) => db, []);
    for (const text of [messageOf(app, 'x', 'ERR_INVALID_ARGUMENT'), warnings(app)[0].message])
      expect(text).to.include('fluent-di wire');
  });
});
