/**
 * The graph of who waits for which build, whatever the mix of sync and async callers. Its nodes are
 * groups: one build each, or several that hold each other through properties. So it has no loops.
 */

import { addTo } from '../../values.js';
import type { Build } from './build.js';
import { realAsker } from './path.js';

/** Someone who waits for a build that another began. */
interface Waiter {
  asker: Build | undefined;
  target: Build;
  resolve(): void;
  reject(error: unknown): void;
}

export class Group {
  readonly members: Build[];
  /** The builds that wait for it, and those that it waits for. Either may have ended since. */
  #above: Build[] = [];
  #below: Build[] = [];
  /** Its members are joined in a cycle, and are therefore wired, initialised and cached together. */
  isCycle = false;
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
      this.members.push(member);
      waitsOf(member).group = this;
    }
  }

  sortMembers(compare: (a: Build, b: Build) => number): Build[] {
    return this.members.sort(compare);
  }

  closeCycle(): void {
    this.isCycle = true;
  }

  dropEdges(): void {
    this.#above = [];
    this.#below = [];
  }
}

/** A build's part in the graph. Only one that waits for another's build, or is waited for, has that. */
export interface Waits {
  group: Group;
  /** Those who wait for this build, and this build's own waits for others. */
  waiters: Waiter[];
  joins: Waiter[];
  /** The graph has the edge from its parent. */
  isLinked: boolean;
}

function waitsOf(build: Build): Waits {
  build.waits ??= { group: new Group(build), waiters: [], joins: [], isLinked: false };
  return build.waits;
}

export const groupOf = (build: Build): Group => waitsOf(build).group;

export function cycleOf({ waits }: Build): Group | undefined {
  return waits?.group.isCycle ? waits.group : undefined;
}

export const canWait = (build: Build | undefined): build is Build =>
  build !== undefined && build.phase !== 'done';

/** Whether it waits for a build that another began. */
export const isJoining = ({ waits }: Build): boolean =>
  !!waits?.joins.some(({ target }) => target.phase !== 'done');

export const askersWaitingFor = ({ waits }: Build): Build[] =>
  waits?.waiters.flatMap(({ asker }) => asker ?? []) ?? [];

/** A real promise, so that each waiter goes on in its own async context and not in the builder's. */
export const endOf = (target: Build, asker?: Build): Promise<void> =>
  new Promise((resolve, reject) => {
    const waiter = { asker, target, resolve, reject };
    waitsOf(target).waiters.push(waiter);
    if (asker) waitsOf(asker).joins.push(waiter);
  });

/** Tells those who wait for a build how that has ended, and forgets them. */
export function releaseWaiters({ waits, failure }: Build): void {
  if (!waits) return;
  for (const waiter of waits.waiters) {
    if (failure) waiter.reject(failure[0]);
    else waiter.resolve();
  }
  waits.waiters = [];
  waits.joins = [];
  waits.group.dropEdges();
}

/** Most builds never meet another, so a parent's wait for a child is added only when one does. */
function linkAncestors(build: Build): void {
  let at = build;
  while (!waitsOf(at).isLinked) {
    waitsOf(at).isLinked = true;
    const parent = realAsker(at.parent);
    if (!canWait(parent)) return;
    Group.connect(parent, at);
    at = parent;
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

/** Notes that `asker` waits for `target`, unless that waits for the asker in turn. Then it gives the groups on that loop. */
export function addWait(asker: Build, target: Build): Set<Group> | undefined {
  linkAncestors(asker);
  const [above, below] = [groupOf(asker), groupOf(target)];
  const loop = above === below || below.below.length ? loopBetween(below, above) : undefined;
  if (loop?.size) return loop;
  Group.connect(asker, target);
  return undefined;
}

/** Makes one group of a loop, and gives each member the others that it waits for, unwired. */
export function mergeGroups(loop: Set<Group>): void {
  const [whole, ...parts] = [...loop].sort((a, b) => b.size - a.size) as [Group, ...Group[]];
  whole.closeCycle();
  for (const part of parts) whole.absorb(part);
  for (const member of parts.flatMap((part) => part.members)) {
    const { waiters, joins } = waitsOf(member);
    for (const { asker, target, resolve } of [...waiters, ...joins]) {
      if (asker && groupOf(asker) === groupOf(target)) resolve();
    }
  }
}
