/** Each container knows its builds that are waiting, so that disposal and deadlines can. */

import { type Frame, realAsker } from '../building/frames.js';

export function addInFlight(frame: Frame): void {
  if (frame.index >= 0) return;
  frame.container.building ??= [];
  frame.index = frame.container.building.push(frame) - 1;
}

export function removeInFlight(frame: Frame): void {
  if (frame.index < 0) return;
  const building = frame.container.building as Frame[];
  const last = building.pop() as Frame;
  if (last !== frame) building[frame.index] = last;
  last.index = frame.index;
  frame.index = -1;
}

/** Of some builds in flight, those that wait for their own code and not for another build. */
export function reallyPending(builds: Frame[]): Frame[] {
  const parents = new Set(builds.map((frame) => realAsker(frame.parent)));
  const waitsForOther = ({ waiting }: Frame): boolean =>
    !!waiting?.waits.some(({ target }) => target.phase !== 'done');
  return builds.filter(
    (frame) => frame.phase === 'running' && !parents.has(frame) && !waitsForOther(frame),
  );
}
