/**
 * `now` advances on every change to any resolver, so an unchanged `now` means that nothing has
 * changed. `allChangedAt` is the time of the last change that affects all resolvers.
 */
export const clock = { now: 0, allChangedAt: 0 };

export const tick = (): number => ++clock.now;

/** Invalidates the compiled code of every resolver. */
export function changedAll(): void {
  clock.allChangedAt = tick();
}

let count = 0;

/** A number that tells which of two registrations, interceptors or instances is older. */
export const nextOrder = (): number => ++count;

export const byOrder = (a: { serial: number }, b: { serial: number }): number =>
  a.serial - b.serial;
