/** Walks two graphs side by side, and pairs each object of one with an object of the other. */

import { describeError, isObject, printable } from '../../core.js';
import type { GraphDifference } from '../types.js';
import { type Contents, contentsOf, type Parts } from './contents.js';
import { another, MISSING, sharedOnly } from './messages.js';
import { haveSameOrder, mismatchOf } from './mismatch.js';
import { Agenda, type Place, pathOf } from './places.js';

/**
 * Stops the walk if proxies keep creating new objects, as a cycle of transients through tsyringe's
 * `delay()` does.
 */
const MAX_OBJECTS = 1_000_000;
/**
 * Limits the total length of all reported paths. A long chain that differs in every link would
 * otherwise fill the memory.
 */
const MAX_KEYS = 10_000_000;

const NONE: Parts = new Map();

const isCommon = (place: Place | undefined): boolean => !!place && place.before === place.after;

export class Comparison {
  readonly #isIgnored: ((path: readonly PropertyKey[]) => boolean) | undefined;
  readonly #agenda = new Agenda();
  /**
   * For each graph, the place where each object was first met. The place also holds the object's
   * counterpart in the other graph.
   */
  readonly #before = new Map<unknown, Place>();
  readonly #after = new Map<unknown, Place>();
  /** The places that hold two separate objects for which `mismatchOf()` found no difference. */
  readonly #pairs: Place[] = [];
  /**
   * The common objects: those that both graphs hold at the same place, and everything reachable
   * from them.
   */
  readonly #common = new Map<unknown, Place>();
  /**
   * The pairs in which only one object is also reachable from a common object. The pairs below them
   * are added too, so that the difference is reported once.
   */
  readonly #halfCommon = new Set<Place | undefined>();
  readonly #differences: GraphDifference[] = [];
  #reportedKeys = 0;

  constructor(isIgnored: ((path: readonly PropertyKey[]) => boolean) | undefined) {
    this.#isIgnored = isIgnored;
  }

  run(before: object, after: object): GraphDifference[] {
    const root: Place = { before, after, parent: undefined, key: '', depth: 0 };
    this.#visit(root);
    for (let place = this.#agenda.take(); place; place = this.#agenda.take()) {
      if (this.#before.size + this.#common.size > MAX_OBJECTS)
        return this.#stopped('the graphs have over a million objects. Leave some out with ignore');
      if (this.#reportedKeys > MAX_KEYS) return this.#stopped('there are too many differences');
      if (!this.#isIgnored?.(this.#agenda.pathTo(place))) this.#visit(place);
    }
    for (const place of this.#pairs) {
      if (this.#reportedKeys > MAX_KEYS) return this.#stopped('there are too many differences');
      this.#checkAgainstCommon(place);
    }
    return this.#differences;
  }

  #stopped(reason: string): GraphDifference[] {
    return [...this.#differences, { path: [], message: `Not compared to the end: ${reason}.` }];
  }

  #report(place: Place, message: string): void {
    this.#reportedKeys += place.depth;
    this.#differences.push({ path: pathOf(place), message });
  }

  #visit(place: Place): void {
    const { before, after } = place;
    if (isCommon(place.parent)) this.#enterCommon(place);
    else if (!isObject(before) || !isObject(after)) this.#report(place, another('value', place));
    else this.#pair(place);
  }

  #pair(place: Place): void {
    const metBefore = this.#before.get(place.before);
    const metAfter = this.#after.get(place.after);
    if (metBefore && metBefore === metAfter) return;
    if (metBefore) this.#report(place, sharedOnly('before', place, metBefore));
    else if (metAfter) this.#report(place, sharedOnly('after', place, metAfter));
    else {
      this.#before.set(place.before, place);
      this.#after.set(place.after, place);
      if (isCommon(place)) this.#enterCommon(place);
      else this.#enterPair(place);
    }
  }

  #enterPair(place: Place): void {
    let before: Contents;
    let after: Contents;
    try {
      before = contentsOf(place.before as object);
      after = contentsOf(place.after as object);
    } catch (error) {
      const reason = printable(describeError(error));
      this.#report(place, `Cannot be read, so compare it yourself and ignore it: ${reason}`);
      return;
    }
    const mismatch = mismatchOf(place, before, after);
    if (mismatch) {
      this.#report(place, mismatch);
      return;
    }
    if (before.entries && after.entries && !haveSameOrder(before.entries, after.entries))
      this.#report(place, 'Another value: the keys of the map come in another order.');
    this.#pairs.push(place);
    this.#addContents(place, before, after);
  }

  /**
   * Walks an object that both graphs share. It cannot differ from itself, but it may refer to an
   * object that only one graph also holds elsewhere.
   */
  #enterCommon(place: Place): void {
    if (this.#common.has(place.before)) return;
    this.#common.set(place.before, place);
    try {
      const contents = contentsOf(place.before as object);
      this.#addContents(place, contents, contents);
    } catch {
      // It is the same object on both sides, whether or not it can be read.
    }
  }

  /**
   * Reports a pair if only one of its objects is reachable from a common object. Both may be, as
   * when a shared event bus holds the listeners of both graphs.
   */
  #checkAgainstCommon(place: Place): void {
    const metBefore = this.#common.get(place.before);
    const metAfter = this.#common.get(place.after);
    if (this.#halfCommon.has(place.parent)) this.#halfCommon.add(place);
    else if (!metBefore !== !metAfter) {
      this.#halfCommon.add(place);
      const side = metBefore ? 'before' : 'after';
      this.#report(place, sharedOnly(side, place, (metBefore ?? metAfter) as Place));
    }
  }

  #addContents(parent: Place, before: Contents, after: Contents): void {
    this.#addParts(parent, before.properties, after.properties);
    this.#addParts(parent, before.entries, after.entries);
    this.#addParts(parent, before.members, after.members);
    this.#add(parent, '__proto__', before.inherited ?? MISSING, after.inherited ?? MISSING);
  }

  #addParts(parent: Place, before = NONE, after = NONE): void {
    for (const [key, value] of before)
      this.#add(parent, key, value, after.has(key) ? after.get(key) : MISSING);
    for (const [key, value] of after) if (!before.has(key)) this.#add(parent, key, MISSING, value);
  }

  #add(parent: Place, key: PropertyKey, before: unknown, after: unknown): void {
    if (isObject(before) || !Object.is(before, after))
      this.#agenda.add({ before, after, parent, key, depth: parent.depth + 1 });
  }
}
