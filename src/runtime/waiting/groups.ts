/**
 * The graph of who waits for whom, whatever the mix of sync and async callers. Its nodes are
 * groups: one build each, or several that hold each other through properties. So it has no loops.
 */

import { type Frame, realAsker } from '../model/frames.js';

/** Someone who waits for a build that another began. */
export interface Waiter {
  asker: Frame | undefined;
  target: Frame;
  resolve(): void;
  reject(error: unknown): void;
}

export interface Group {
  members: Frame[];
  /** The builds that wait for it, and those that it waits for. Either may have ended since. */
  above: Frame[];
  below: Frame[];
  /** They are joined in a cycle, and are therefore wired, initialised and cached together. */
  cyclic: boolean;
  /** How many members have the values of their properties, and how many are through. */
  collected: number;
  finished: number;
}

export interface Waiting {
  group: Group;
  /** Those who wait for this build, and this build's own waits for others. */
  waiters: Waiter[];
  waits: Waiter[];
  /** The graph has the edge from its parent. */
  linked: boolean;
  failure: [error: unknown] | undefined;
}

declare module '../model/frames.js' {
  interface Frame {
    /** Set only on builds that others wait for, that wait for others, or that have failed. */
    waiting: Waiting | undefined;
  }
}

export function waitingOf(frame: Frame): Waiting {
  frame.waiting ??= {
    group: { members: [frame], above: [], below: [], cyclic: false, collected: 0, finished: 0 },
    waiters: [],
    waits: [],
    linked: false,
    failure: undefined,
  };
  return frame.waiting;
}

export const groupOf = (frame: Frame): Group => waitingOf(frame).group;

/** Whether a frame counts in the graph. Nothing waits for a shared one but the outside caller. */
export const canWait = (frame: Frame | undefined): frame is Frame =>
  frame?.kind === 'build' && frame.doing !== 'done';

export function addEdge(asker: Frame, target: Frame): void {
  groupOf(asker).below.push(target);
  groupOf(target).above.push(asker);
}

/** Most builds never meet another, so a parent's wait for a child is added only when one does. */
export function linkAncestors(frame: Frame): void {
  for (let at = frame; !waitingOf(at).linked; ) {
    waitingOf(at).linked = true;
    const parent = realAsker(at.parent);
    if (!canWait(parent)) return;
    addEdge(parent, at);
    at = parent;
  }
}

/** The groups on any way from `start` to `goal`, or `undefined` if `budget` edges do not tell. */
function between(
  start: Group,
  goal: Group,
  next: (group: Group) => Frame[],
  budget: number,
): Set<Group> | undefined {
  const cameFrom = new Map<Group, Group[]>([[start, []]]);
  let left = budget;
  for (const group of cameFrom.keys()) {
    for (const frame of group === goal ? [] : next(group)) {
      if (left-- === 0) return undefined;
      if (frame.doing === 'done') continue;
      if (!cameFrom.get(groupOf(frame))?.push(group)) cameFrom.set(groupOf(frame), [group]);
    }
  }
  const found = new Set(cameFrom.has(goal) ? [goal] : []);
  for (const group of found) for (const each of cameFrom.get(group) as Group[]) found.add(each);
  return found;
}

/**
 * The groups through which `target` waits for `asker`. One side of such a search is often huge,
 * so it is tried from both ends, and costs what the smaller side does.
 */
export function loopBetween(target: Group, asker: Group): Set<Group> {
  for (let budget = 4; ; budget *= 4) {
    const loop =
      between(target, asker, ({ below }) => below, budget) ??
      between(asker, target, ({ above }) => above, budget);
    if (loop) return loop;
  }
}

const sizeOf = ({ members, above, below }: Group): number =>
  members.length + above.length + below.length;

/** Makes one group of a loop, and gives each member the others that it waits for, unwired. */
export function mergeGroups(loop: Set<Group>): void {
  const [whole, ...parts] = [...loop].sort((a, b) => sizeOf(b) - sizeOf(a)) as [Group, ...Group[]];
  whole.cyclic = true;
  for (const part of parts) {
    whole.collected += part.collected;
    whole.finished += part.finished;
    for (const frame of part.above) whole.above.push(frame);
    for (const frame of part.below) whole.below.push(frame);
    for (const member of part.members) {
      whole.members.push(member);
      waitingOf(member).group = whole;
    }
  }
  for (const member of parts.flatMap((part) => part.members)) {
    const { waiters, waits } = waitingOf(member);
    for (const { asker, target, resolve } of [...waiters, ...waits]) {
      if (asker && groupOf(asker) === groupOf(target)) resolve();
    }
  }
}
