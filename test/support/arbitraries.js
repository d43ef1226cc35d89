// What the generators of random programs have in common.

import fc from 'fast-check';

/** Gives `undefined` `odds` times as often as a value. */
export const rarely = (arbitrary, odds = 4) =>
  fc.oneof({ weight: odds, arbitrary: fc.constant(undefined) }, arbitrary);

/** Makes the weighted steps of a program. Each has an action, a resolver to do it on and a service to do it to. */
export const stepsOver =
  (where, target) =>
  (weight, ...actions) => ({
    weight,
    arbitrary: fc.record({ action: fc.constantFrom(...actions), where, target }),
  });
