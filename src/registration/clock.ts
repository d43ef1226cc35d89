/**
 * Moves with every change to any resolver. While it stands still, nothing has changed.
 * `allChangedAt` is the time of the last change that concerns them all.
 */
export const clock = { now: 0, allChangedAt: 0 };

export const tick = (): number => ++clock.now;

/** Outdates what every resolver has compiled. */
export function changedAll(): void {
  clock.allChangedAt = tick();
}

let count = 0;

/** A number that tells which of two registrations, interceptors or instances is older. */
export const nextOrder = (): number => ++count;

export const byOrder = (a: { serial: number }, b: { serial: number }): number =>
  a.serial - b.serial;
