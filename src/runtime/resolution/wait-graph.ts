/**
 * The graph of who waits for which build, whatever the mix of sync and async callers. Its nodes are
 * groups: one build each, or several that hold each other through properties. So it has no loops.
 */

import { addTo } from '../../values.js';
import type { Writable } from '../../writable.js';
import type { Build } from './build.js';
import { realAsker } from './path.js';

/** Someone who waits for a build that another began. */
interface Waiter {
  readonly asker: Build | undefined;
  readonly target: Build;
  /** The graph has the edge for this wait. */
  isEdge: boolean;
  /** Lets it go on. It is called at most once. */
  wake: Wake | undefined;
}

export type Wake = (failure: [error: unknown] | undefined) => void;

function wake(waiter: Waiter, failure?: [error: unknown]): void {
  waiter.wake?.(failure);
  waiter.wake = undefined;
}

export class Group {
  readonly members: readonly Build[];
  /** The builds that wait for it, and those that it waits for. Either may have ended since. */
  #above: Build[] = [];
  #below: Build[] = [];
  /** Its members are joined in a cycle, and are therefore wired, initialised and cached together. */
  readonly isCycle: boolean = false;
  #collected = 0;
  #finished = 0;

  constructor(build: Build) {
    this.members = [build];
  }

  get above(): readonly Build[] {
    return this.#above;
  }

  get below(): readonly Build[] {
    return this.#below;
  }

  get size(): number {
    return this.members.length + this.#above.length + this.#below.length;
  }

  /** Whether some member has yet to get the values of its properties. */
  get isCollecting(): boolean {
    return this.#collected < this.members.length;
  }

  noteCollected(): void {
    this.#collected++;
  }

  /** Says whether that was the last member. */
  noteFinished(): boolean {
    this.#finished++;
    return this.#finished === this.members.length;
  }

  static connect(asker: Build, target: Build): void {
    groupOf(asker).#below.push(target);
    groupOf(target).#above.push(asker);
  }

  absorb(part: Group): void {
    this.#collected += part.#collected;
    this.#finished += part.#finished;
    for (const build of part.#above) this.#above.push(build);
    for (const build of part.#below) this.#below.push(build);
    for (const member of part.members) {
      (this.members as Build[]).push(member);
      waitsOf(member).group = this;
    }
  }

  sortMembers(compare: (a: Build, b: Build) => number): Build[] {
    return (this.members as Build[]).sort(compare);
  }

  closeCycle(this: Writable<Group, 'isCycle'>): void {
    this.isCycle = true;
  }

  dropEdges(): void {
    this.#above = [];
    this.#below = [];
  }
}

/** Only a build that waits for another's, or is waited for, has this. */
export class Waits {
  /** Made when it first takes part in the graph. */
  readonly group: Group | undefined;
  /** Those who wait for this build, and this build's own waits for others. */
  readonly waiters: readonly Waiter[] = [];
  readonly joins: readonly Waiter[] = [];
  /** The graph has all the edges that lead to it. */
  readonly isLinked: boolean = false;
}

type OwnWaits = Writable<Waits, keyof Waits>;

function waitsOf(build: Writable<Build, 'waits'>): OwnWaits {
  build.waits ??= new Waits();
  return build.waits;
}

export function groupOf(build: Build): Group {
  const waits = waitsOf(build);
  waits.group ??= new Group(build);
  return waits.group;
}

export function cycleOf({ waits }: Build): Group | undefined {
  return waits?.group?.isCycle ? waits.group : undefined;
}

export const canWait = (build: Build | undefined): build is Build =>
  build !== undefined && build.phase !== 'done';

/** Whether it waits for a build that another began. */
export const isJoining = ({ waits }: Build): boolean =>
  !!waits?.joins.some(({ target }) => target.phase !== 'done');

export const askersWaitingFor = ({ waits }: Build): Build[] =>
  waits?.waiters.flatMap(({ asker }) => asker ?? []) ?? [];

export function addWaiter(target: Build, asker: Build | undefined, wake: Wake): void {
  const waiter = { asker, target, isEdge: !!asker && target.hasJoined, wake };
  (waitsOf(target).waiters as Waiter[]).push(waiter);
  if (!asker) return;
  (waitsOf(asker).joins as Waiter[]).push(waiter);
  if (waiter.isEdge) Group.connect(asker, target);
}

/** Settles when a build ends. Whoever waits for it goes on in their own async context. */
export const endOf = (target: Build, asker?: Build): Promise<void> =>
  new Promise((resolve, reject) => {
    addWaiter(target, asker, (failure) => (failure ? reject(failure[0]) : resolve()));
  });

/** Tells those who wait for a build how that has ended, and forgets them. */
export function releaseWaiters(build: Build): void {
  const waits: OwnWaits | undefined = build.waits;
  if (!waits) return;
  for (const waiter of waits.waiters) wake(waiter, build.failure);
  waits.waiters = [];
  waits.joins = [];
  waits.group?.dropEdges();
}

/** Adds the edges by which anything waits for a build, however indirectly. */
function linkAbove(first: Build): void {
  const builds = [first];
  for (const build of builds) {
    const waits = waitsOf(build);
    if (waits.isLinked) continue;
    waits.isLinked = true;
    const above = [realAsker(build.parent)];
    for (const waiter of waits.waiters) {
      if (!waiter.isEdge) above.push(waiter.asker);
      waiter.isEdge = true;
    }
    for (const asker of above.filter(canWait)) {
      Group.connect(asker, build);
      builds.push(asker);
    }
  }
}

/** The groups on any way from `start` to `goal`, or `undefined` if `budget` edges do not tell. */
function between(
  start: Group,
  goal: Group,
  direction: 'above' | 'below',
  budget: number,
): Set<Group> | undefined {
  const cameFrom = new Map<Group, Group[]>([[start, []]]);
  let edges = 0;
  for (const group of cameFrom.keys()) {
    for (const build of group === goal ? [] : group[direction]) {
      edges++;
      if (edges > budget) return undefined;
      if (build.phase !== 'done') addTo(cameFrom, groupOf(build), group);
    }
  }
  const found = new Set(cameFrom.has(goal) ? [goal] : []);
  for (const group of found) for (const each of cameFrom.get(group) as Group[]) found.add(each);
  return found;
}

/** One side of such a search is often huge, so it is tried from both ends, and costs what the smaller side does. */
function loopBetween(target: Group, asker: Group): Set<Group> {
  for (let budget = 4; ; budget *= 4) {
    const loop = between(target, asker, 'below', budget) ?? between(asker, target, 'above', budget);
    if (loop) return loop;
  }
}

/**
 * The groups on the loop that `asker` would close by waiting for `target`, if there is one. A target that has joined
 * nothing cannot be on one. That is the usual case, so the graph is drawn only when it is not.
 */
export function loopClosedBy(asker: Build, target: Build): Set<Group> | undefined {
  for (
    let at: Writable<Build, 'hasJoined'> | undefined = asker;
    canWait(at) && !at.hasJoined;
    at = realAsker(at.parent)
  )
    at.hasJoined = true;
  if (!target.hasJoined) return undefined;
  linkAbove(asker);
  const [above, below] = [groupOf(asker), groupOf(target)];
  const loop = above === below || below.below.length ? loopBetween(below, above) : undefined;
  return loop?.size ? loop : undefined;
}

/** Makes one group of a loop, and gives each member the others that it waits for, unwired. */
export function mergeGroups(loop: Set<Group>): void {
  const [whole, ...parts] = [...loop].sort((a, b) => b.size - a.size) as [Group, ...Group[]];
  whole.closeCycle();
  for (const part of parts) whole.absorb(part);
  for (const member of parts.flatMap((part) => part.members)) {
    const { waiters, joins } = waitsOf(member);
    for (const waiter of [...waiters, ...joins]) {
      if (waiter.asker && groupOf(waiter.asker) === groupOf(waiter.target)) wake(waiter);
    }
  }
}
