/** Orders what happens in all resolvers. While it stands still, nothing has changed. */
export const clock = { now: 0 };

export const tick = (): number => ++clock.now;
