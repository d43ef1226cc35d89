// The resolver that the written tests of lifecycles and memory are run against. With
// FLUENT_DI_PATH=small that is the small one, and a test that needs a step which it lacks must have @full in its title.

import { createResolver as createFull, DependencyResolver } from '../../src/index.ts';
import { Resolver as Small } from '../../src/lite/resolver.ts';

export const isSmall = process.env.FLUENT_DI_PATH === 'small';

/** What the running test has asked for that the small resolver lacks. */
export const lacking = new Set();

export function needsFull(what) {
  if (!isSmall) return;
  lacking.add(what);
  throw new Error(`the small resolver has no ${what}`);
}

export function createResolver(options) {
  if (options) needsFull('options');
  return isSmall ? new Small() : createFull(options);
}

/** Has the small resolver note each step and argument that its types would refuse. */
export function watchSmall() {
  const steps = Small.prototype;
  for (const step of Object.getOwnPropertyNames(DependencyResolver.prototype)) {
    if (!(step in steps)) steps[step] = () => needsFull(step);
  }
  for (const step of ['param', 'start', 'disposeAsync', 'commit']) {
    const original = steps[step];
    steps[step] = function (argument) {
      if (argument !== undefined) needsFull(`argument of ${step}`);
      return original.call(this);
    };
  }
  for (const step of ['resolve', 'resolveAsync']) {
    const original = steps[step];
    steps[step] = function (name, ...more) {
      if (more.length) needsFull(`second argument of ${step}`);
      return original.call(this, name);
    };
  }
}
