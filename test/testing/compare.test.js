import 'reflect-metadata';
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import express from 'express';
import fc from 'fast-check';
import pg from 'pg';
import { container, delay } from 'tsyringe';
import { compareGraphs } from '../../src/testing/index.ts';

class Db {}
class Cache {}

const pathsOf = (...args) => compareGraphs(...args).map(({ path }) => path);
const messagesOf = (before, after) =>
  compareGraphs({ it: before }, { it: after }).map(({ message }) => message);

function chain(length, valueAt = () => 0) {
  let link = {};
  for (let index = 0; index < length; index++) link = { next: link, value: valueAt(index) };
  return link;
}

describe('compareGraphs', () => {
  const KEY = Symbol('key');
  const hidden = (value) => Object.defineProperty({}, 'hidden', { value });
  // Each entry has a function that makes an object from 1 or 2, and the path at which the two
  // objects differ.
  const kinds = {
    'an array': [(n) => [0, n], [1]],
    'the length of an empty array': [(n) => new Array(n), []],
    'a symbol key': [(n) => ({ [KEY]: n }), [KEY]],
    'a key that is not enumerable': [hidden, ['hidden']],
    'a key called __proto__': [(n) => JSON.parse(`{ "__proto__": ${n} }`), ['__proto__']],
    'an inherited value': [(n) => Object.create({ n }), ['__proto__', 'n']],
    'a map': [(n) => new Map([['a', { n }]]), ['a', 'n']],
    'an object that is the key of a map': [(n) => new Map([[{ n }, 0]]), [0, 0, 'n']],
    'the order of a map': [(n) => new Map([n, 3 - n].map((key) => [key, 0])), []],
    'a property of a map': [(n) => Object.assign(new Map(), { n }), ['n']],
    'a set': [(n) => new Set([{ n }]), [0, 'n']],
    'a weak reference': [(n) => new WeakRef([Db, Cache][n - 1]), [0]],
    'a date': [(n) => new Date(n === 1 ? Number.NaN : n), []],
    'the flags of a regular expression': [(n) => new RegExp('a', 'gi'[n - 1]), []],
    'a URL': [(n) => new URL(`memory://db/${n}`), []],
    'a query': [(n) => new URLSearchParams({ n }), []],
    headers: [(n) => new Headers({ n }), [0, 1]],
    'a buffer in the shared pool': [(n) => Buffer.from([0, n]), []],
    'the length of a typed array': [(n) => new Float64Array(n), []],
    'an array buffer': [(n) => new Uint8Array([n]).buffer, []],
    'a data view': [(n) => new DataView(new Uint8Array([Math.random() * 255, n]).buffer, 1), []],
    'the message of an error': [(n) => new Error(`${n}`), ['message']],
    'the cause of an error': [(n) => new Error('', { cause: n }), ['cause']],
    'a boxed number': [(n) => Object(n), [0]],
    'the code of a closure': [(n) => (n === 1 ? () => 'one' : () => 'two'), []],
    'a property of a closure': [(n) => Object.assign(() => {}, { n }), ['n']],
    'a bound function': [(n) => [Math.min, Math.max][n - 1].bind(null), ['name']],
    'a class as a value': [(n) => ({ type: [Db, Cache][n - 1] }), ['type']],
    'a proxy': [(n) => new Proxy({ n }, {}), ['n']],
    'a pool of pg': [(max) => new pg.Pool({ max }), ['options', 'max']],
  };
  for (const [title, [make, path]] of Object.entries(kinds)) {
    it(`finds a difference in ${title}, and none between equal ones`, () => {
      expect(compareGraphs(make(1), make(1))).to.deep.equal([]);
      expect(pathsOf(make(1), make(2))).to.deep.equal([path]);
    });
  }

  it('looks into the maps of another realm @evaluates', () => {
    const make = runInNewContext('(n) => new Map([["n", n]])');
    expect(pathsOf(make(1), make(2))).to.deep.equal([['n']]);
  });

  it("treats a user's own class named Map as an ordinary class", () => {
    const types = { Map: class {} };
    expect(compareGraphs(new types.Map(), new types.Map())).to.deep.equal([]);
  });

  it('finds no difference between two Express applications, or their routers', () => {
    const make = () => express().use(express.json()).get('/', express.text());
    expect(compareGraphs(make(), make())).to.deep.equal([]);
    expect(compareGraphs(make().router, make().router)).to.deep.equal([]);
  });

  it('finds no difference between two new AsyncLocalStorage objects', () =>
    expect(pathsOf(new AsyncLocalStorage(), new AsyncLocalStorage())).to.deep.equal([]));

  it('compares the delay of two timers, but not when they were made', () => {
    const timers = [1000, 1000, 2000].map((ms) => setTimeout(() => {}, ms));
    const [same, other] = [pathsOf(timers[0], timers[1]), pathsOf(timers[0], timers[2])];
    timers.forEach(clearTimeout);
    expect(same).to.deep.equal([]);
    expect(other).to.deep.equal([['_idleTimeout']]);
  });

  it('cannot see private fields, the variables of a closure or the result of a promise', () => {
    class Secret {
      #value;
      constructor(value) {
        this.#value = value;
        this.read = () => this.#value + value;
        this.ready = Promise.resolve(value);
      }
    }
    expect(compareGraphs(new Secret(1), new Secret(2))).to.deep.equal([]);
  });

  it('calls no getter, and no method of the objects', () => {
    const fail = () => expect.fail('called');
    class Guarded extends Map {
      static get name() {
        return fail();
      }
      entries = fail;
    }
    for (const key of ['size', Symbol.iterator, Symbol.toStringTag])
      Object.defineProperty(Guarded.prototype, key, { get: fail });
    const make = () => Object.defineProperty(new Guarded(), 'own', { get: fail });
    expect(compareGraphs(make(), make())).to.deep.equal([]);
    expect(pathsOf(make(), new Db())).to.deep.equal([[]]);
    expect(pathsOf(make(), Object.assign(new Guarded(), { own: 1 }))).to.deep.equal([['own']]);
  });

  it("compares the object behind tsyringe's delay()", () => {
    const delayed = container.resolve(delay(() => Db));
    expect(messagesOf(delayed, new Db())).to.deep.equal([]);
    expect(messagesOf(delayed, new Cache())).to.have.length(1);
  });

  it('reports an object that cannot be read', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    expect(messagesOf(proxy, {})[0]).to.match(/^Cannot be read/);
    expect(messagesOf(new Proxy(new Map(), {}), new Map())[0]).to.match(/^Cannot be read/);
    expect(messagesOf(proxy, proxy)).to.deep.equal([]);
  });

  describe('messages', () => {
    const twin = () => class Twin {};
    const cases = [
      [
        new Db(),
        new Cache(),
        "Another class: an instance of 'Db' before, and an instance of 'Cache' after.",
      ],
      [Promise.resolve(), new Db(), "an instance of 'Promise' before"],
      [Object.create(null), {}, 'an object without a class before'],
      [new (twin())(), new (twin())(), "two classes are called 'Twin'"],
      [twin(), twin(), "two classes are called 'Twin'"],
      [0, -0, 'Another value: 0 before, and -0 after.'],
      [1n, '1', "1n before, and '1' after."],
      [Symbol('a'), Symbol('a'), 'both sides have Symbol(a), but not the same one.'],
      [{ a: undefined }, {}, 'Missing after: undefined.'],
      [[], [new Db()], "Missing before: an instance of 'Db'."],
      ['\u001b[2J\n', '$&', "'\\u001b[2J\\u000a' before, and '$&' after."],
    ];
    for (const [before, after, text] of cases) {
      it(`says: ${text}`, () => {
        const messages = messagesOf(before, after);
        expect(messages).to.have.length(1);
        expect(messages[0]).to.include(text);
      });
    }

    it('reports no difference between NaN and NaN', () => {
      expect(messagesOf(Number.NaN, Number.NaN)).to.deep.equal([]);
    });
  });

  describe('sharing', () => {
    const db = new Db();

    it('reports an object that is shared on either side only', () => {
      const [shared, separate] = [
        { a: db, b: db },
        { a: new Db(), b: new Db() },
      ];
      expect(messagesOf(shared, separate)).to.deep.equal([
        "Shared only before: this is an instance of 'Db' that is also at it.a, but after it is a separate object, an instance of 'Db'.",
      ]);
      expect(messagesOf(separate, shared)[0]).to.match(/^Shared only after/);
    });

    it('reports a difference in a shared object once, at its shortest path', () => {
      const make = (config) => ({ users: { config }, config });
      expect(pathsOf(make({ port: 1 }), make({ port: 2 }))).to.deep.equal([['config', 'port']]);
    });

    it('reports that one graph uses a copy of an object held by a config that both graphs share', () => {
      const config = { db: { options: {} } };
      const [original, copied] = [config.db, { options: {} }].map((db) => ({ config, db }));
      expect(pathsOf(original, copied)).to.deep.equal([['db']]);
      expect(pathsOf(copied, original)).to.deep.equal([['db']]);
    });

    it('reports nothing when an event bus shared by both graphs holds a listener from each', () => {
      const bus = new EventEmitter();
      function make() {
        const listener = () => {};
        return { bus: bus.on('event', listener), listener };
      }
      expect(compareGraphs(make(), make())).to.deep.equal([]);
    });

    it('agrees with a reference comparison on random graphs with cycles', () => {
      const links = fc.array(fc.array(fc.nat(2), { maxLength: 2 }), { minLength: 3, maxLength: 3 });
      function build(lists) {
        const nodes = lists.map(() => []);
        for (const [at, list] of lists.entries()) nodes[at].push(...list.map((to) => nodes[to]));
        return nodes[0];
      }
      const numbered = (node, seen = []) =>
        seen.includes(node)
          ? seen.indexOf(node)
          : seen.push(node) && node.map((each) => numbered(each, seen));
      const textOf = (lists) => JSON.stringify(numbered(build(lists)));
      const agrees = (a, b) => !pathsOf(build(a), build(b)).length === (textOf(a) === textOf(b));
      fc.assert(fc.property(links, links, agrees), { seed: 1, numRuns: 2000 });
      fc.assert(
        fc.property(links, (a) => agrees(a, a)),
        { seed: 1 },
      );
    });
  });

  describe('ignore', () => {
    it('skips a path and everything below it', () => {
      const make = (n) => ({ clock: { now: n }, list: [n, n], ...(n === 1 && { extra: 0 }) });
      const ignore = (path) => ['clock', 'list.0', 'extra'].includes(path.join('.'));
      expect(pathsOf(make(1), make(2), { ignore })).to.deep.equal([['list', 1]]);
    });

    it('still compares an object that another path leads to', () => {
      const make = (db) => ({ db, users: { db } });
      const ignore = (path) => path[0] === 'db';
      expect(pathsOf(make({ n: 1 }), make({ n: 2 }), { ignore })).to.deep.equal([
        ['users', 'db', 'n'],
      ]);
    });

    it('is given the right paths in deep branches', () => {
      const make = (n) => ({ a: chain(300, () => ({ n })), b: chain(300, () => ({ n })) });
      const seen = new Set();
      const ignore = (path) => !seen.add(path.join());
      const paths = pathsOf(make(1), make(2), { ignore });
      expect(paths.filter((path) => seen.has(path.join()))).to.have.length(600);
    });
  });

  describe('large graphs', () => {
    it('finds the difference at the end of a chain of 100,000 objects', () => {
      const make = (last) => chain(100_000, (index) => index || last);
      const paths = pathsOf(make('a'), make('b'), { ignore: (path) => path.at(-1) === 'id' });
      expect(paths.map(({ length }) => length)).to.deep.equal([100_000]);
    });

    it('stops early, and says so, if every link of a long chain differs', () => {
      const [before, after] = [1, 2].map((n) => chain(20_000, () => n));
      expect(compareGraphs(before, after).at(-1).message).to.match(/^Not compared to the end/);
    });
  });

  describe('bad arguments', () => {
    const cases = [
      [[undefined, undefined], 'expects a built object as its first argument, but got undefined'],
      [[{}, 'App'], "as its second argument, but got 'App'"],
      [[{}, Promise.resolve({})], 'got a promise as its second argument. Await it first.'],
      [[[1, Promise.resolve(1)], []], 'got a promise in the array of its first argument.'],
      [[{}, {}, () => true], 'expects the options { ignore }, but got a function'],
      [[{}, {}, { ignored: () => true }], "Did you mean 'ignore'?"],
      [[{}, {}, { ignore: ['id'] }], 'expects a function as ignore, but got an array'],
      [[[1], [2], { ignore: async () => false }], 'got a promise from ignore(). Return a boolean.'],
    ];
    for (const [args, text] of cases) {
      it(`throws: ${text}`, () => {
        expect(() => compareGraphs(...args)).to.throw(text);
      });
    }
  });
});
