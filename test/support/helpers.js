import { expect } from 'chai';
import { DependencyResolver, DependencyResolverException } from '../../src/index.ts';
import { state } from '../../src/runtime/state.ts';
import { createResolver, isSmall, needsFull } from './subject.js';

/** Keeps whatever it is given. */
export class Box {
  constructor(...args) {
    this.args = args;
  }
}

export function loose() {
  needsFull('loose mode');
  return new DependencyResolver();
}
export const autowired = () => createResolver({ autowired: true });
export const MODES = { strict: () => createResolver(), loose };

/** An autowired resolver needs the index, and the small one takes none. */
const at = (index) => (isSmall ? undefined : index);

/** Registers a Box whose constructor is given the named services. */
export function box(resolver, name, ...needs) {
  resolver.register(name).as(Box).withConstructor();
  for (const [index, need] of needs.entries()) resolver.param(at(index)).ref(need);
  return resolver;
}

/** Registers a Box whose first argument is filled by `step`. */
export const boxWith = (resolver, name, step, argument) =>
  resolver.register(name).as(Box).withConstructor().param(at(0))[step](argument);

function check(error, code, { path, message } = {}) {
  expect(error, `an error with ${code}`).to.be.instanceOf(DependencyResolverException);
  expect(error.code, error.message).to.equal(code);
  if (path) expect(error.path).to.deep.equal(path);
  // The small resolver gives the same codes and paths, with less advice.
  if (isSmall) return error;
  for (const part of [message ?? []].flat()) expect(error.message).to.include(part);
  return error;
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return expect.fail('nothing was thrown');
}

export const rejectionOf = (promise) =>
  promise.then(
    () => expect.fail('nothing was rejected'),
    (error) => error,
  );

export const fails = (action, code, details) => check(thrownBy(action), code, details);
export const rejects = async (promise, code, details) =>
  check(await rejectionOf(promise), code, details);

export const tick = () => new Promise(setImmediate);

/** A promise to be settled by the test. */
export function gate() {
  const handle = {};
  handle.promise = new Promise((open, fail) => Object.assign(handle, { open, fail }));
  return handle;
}

/** Asks often enough for a name to be compiled, and returns the last answer. */
export function hot(ask) {
  for (let round = 0; round < 1200; round++) ask();
  return ask();
}

/** Runs `action` with names compiled after that many look-ups. */
export function withHotAfter(count, action) {
  const before = state.hotAfter;
  state.hotAfter = count;
  try {
    return action();
  } finally {
    state.hotAfter = before;
  }
}

/** Property tests are seeded. FUZZ_FACTOR makes them longer, and FUZZ_SEED different. */
export const fuzz = (runs) => ({
  seed: Number(process.env.FUZZ_SEED ?? 20261220),
  numRuns: runs * Number(process.env.FUZZ_FACTOR ?? 1),
});

export const evaluate = (source) => new Function(`return (${source}\n)`)();

/** The promise's outcome, or a failure that says it hangs. */
export function settled(promise, milliseconds = 5000) {
  let timer;
  const deadline = new Promise((_, fail) => {
    timer = setTimeout(fail, milliseconds, new Error('it hangs'));
  });
  return Promise.race([promise, deadline]).finally(() => clearTimeout(timer));
}

/** Waits for `condition`, but not for ever: the assertion that follows says what is missing. */
export async function until(condition) {
  for (let tries = 0; tries < 2000 && !condition(); tries++)
    await new Promise((done) => setTimeout(done, 5));
}
