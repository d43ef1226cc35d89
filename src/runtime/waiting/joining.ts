/**
 * What happens when a cached service is asked for while it is being built. Who waits for whom is
 * a graph, whatever the mix of sync and async callers. A loop in it is a cycle: an error, unless
 * every build on it already has its instance and only lacks members. Those form a group, and are
 * given each other early.
 */

import { CYCLE } from '../../planning/faults.js';
import { faultAt } from '../building/frames.js';
import type { Frame, Waiting } from '../model.js';
import { fromPromise } from './pending.js';

export function waitingOf(frame: Frame): Waiting {
  frame.waiting ??= { waiters: [], askers: [] };
  return frame.waiting;
}

export const groupOf = (frame: Frame): Frame[] => frame.waiting?.group ?? [frame];

/** An alias adds nothing of its own, so the build behind it is the one that waits. */
function behindAliases(frame: Frame | undefined): Frame | undefined {
  let at = frame;
  while (at?.registration.provider.kind === 'ref') at = at.parent;
  return at;
}

const askersOf = ({ parent, waiting }: Frame): (Frame | undefined)[] => [
  parent,
  ...(waiting?.askers ?? []),
];

/** The builds through which `target` waits for `asker`, from the one to the other. */
function loopThrough(target: Frame, asker: Frame): Frame[] {
  const loop: Frame[] = [];
  const verdicts = new Map<Frame, boolean>();
  function leadsToTarget(from: Frame | undefined): boolean {
    const frame = behindAliases(from);
    if (!frame || frame.phase === 'done') return false;
    // A group counts as one node, which leaves a graph without loops.
    const group = groupOf(frame);
    const node = group[0] as Frame;
    if (!verdicts.has(node)) {
      verdicts.set(node, false);
      let leads = group.includes(target);
      for (const next of leads ? [] : group.flatMap(askersOf)) leads = leadsToTarget(next) || leads;
      verdicts.set(node, leads);
      if (leads) loop.push(...group);
    }
    return verdicts.get(node) as boolean;
  }
  leadsToTarget(asker);
  return loop;
}

function refuseLoop(loop: Frame[], target: Frame, parent: Frame | undefined): never {
  const ancestors = new Set<Frame>();
  for (let at = parent; at; at = at.parent) ancestors.add(at);
  // Where two resolutions met, part of the loop lies off this one's path.
  const rest = loop.slice(loop.indexOf(target));
  const around = rest.slice(0, rest.findIndex((frame) => ancestors.has(frame)) + 1 || undefined);
  throw faultAt(parent, CYCLE, ...around.map((frame) => frame.registration.name));
}

function formGroup(group: Frame[]): void {
  for (const member of group) {
    const waiting = waitingOf(member);
    waiting.group = group;
    for (const { asker, resolve } of waiting.waiters) {
      if (asker && group.includes(asker)) resolve([member.instance]);
    }
  }
}

/** What `parent` gets when it asks for `target`, a cached service that is not ready. */
export function join(target: Frame, parent: Frame | undefined): unknown {
  const asker = behindAliases(parent);
  const waiting = waitingOf(target);
  if (asker?.phase === 'members' && waiting.group?.includes(asker)) {
    return target.instance;
  }
  // The one that began the build has waited for it from the start, so that closes no new loop.
  if (asker && (waiting.group || asker !== behindAliases(target.parent))) {
    const loop = loopThrough(target, asker);
    if (loop.some((frame) => !frame.cell || frame.phase !== 'members')) {
      refuseLoop(loop, target, parent);
    }
    if (loop.length) {
      formGroup(loop);
      return target.instance;
    }
    waiting.askers.push(asker);
  }
  // A real promise, so that each waiter goes on in its own async context and not in the builder's.
  return fromPromise(
    new Promise<[unknown]>((resolve, reject) => waiting.waiters.push({ asker, resolve, reject })),
    waiting.cause ?? [target.registration.name],
    ([value]) => value,
  );
}
