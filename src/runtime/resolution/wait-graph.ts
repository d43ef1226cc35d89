/**
 * The graph of which build waits for which, used to detect cycles between sync and async callers alike. A node is a
 * `Group`: one build, or all the builds of a cycle through properties. The graph itself therefore has no loops.
 */

import { addTo } from '../../values.js';
import type { Writable } from '../../writable.js';
import type { Build } from './build.js';
import { realAsker } from './path.js';

/** An asker that waits for a build which someone else began. */
interface Waiter {
  readonly asker: Build | undefined;
  readonly target: Build;
  /** The graph has the edge for this wait. */
  isEdge: boolean;
  /** Lets the asker go on. It is called at most once. */
  wake: Wake | undefined;
}

export type Wake = (failure: [error: unknown] | undefined) => void;

function wake(waiter: Waiter, failure?: [error: unknown]): void {
  waiter.wake?.(failure);
  waiter.wake = undefined;
}

export class Group {
  readonly members: readonly Build[];
  /** The builds that wait for this group, and those that this group waits for. Any of them may have ended since. */
  #above: Build[] = [];
  #below: Build[] = [];
  /** The members form a cycle, and are therefore wired, initialised and cached together. */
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

  /** Counts a finished member, and returns whether it was the last. */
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

/** A build's part in the graph. Only a build that joins another, or is joined, has one. */
export class Waits {
  /** Created when the build first gets an edge. */
  readonly group: Group | undefined;
  /** The waits of others for this build, and this build's waits for others. */
  readonly waiters: readonly Waiter[] = [];
  readonly joins: readonly Waiter[] = [];
  /** `linkAbove` has added all the edges that lead to this build. */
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

/** Whether a build is waiting for a build that someone else began. */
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

/** Passes the outcome of a build to its waiters, and forgets them. */
export function releaseWaiters(build: Build): void {
  const waits: OwnWaits | undefined = build.waits;
  if (!waits) return;
  for (const waiter of waits.waiters) wake(waiter, build.failure);
  waits.waiters = [];
  waits.joins = [];
  waits.group?.dropEdges();
}

/** Adds the edges from every build that waits for `first`, directly or not. */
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

/** The groups on any path from `start` to `goal`, or `undefined` if the search needs more than `budget` edges. */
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

/**
 * Searches from both ends with a growing budget. One side is often huge, and this costs only as much as the smaller
 * side.
 */
function loopBetween(target: Group, asker: Group): Set<Group> {
  for (let budget = 4; ; budget *= 4) {
    const loop = between(target, asker, 'below', budget) ?? between(asker, target, 'above', budget);
    if (loop) return loop;
  }
}

/**
 * The groups on the loop that `asker` would close by waiting for `target`, if there is one. Usually `target` has joined
 * no other build and so cannot be on a loop. The edges are added only when it has.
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

/**
 * Merges the groups of a loop into one cycle. Members that wait for each other are woken, and get the unwired objects.
 */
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
