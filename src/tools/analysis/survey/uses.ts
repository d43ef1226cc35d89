/** Records what the program does with its resolvers, besides registering services. */

import type { Code } from '../../source/scopes.js';
import type { FunctionNode } from '../../source/syntax.js';
import type { Visit } from '../../source/walking.js';
import type { Receiver } from './receivers.js';

/** A place in the source where something is done with a resolver. */
export interface Use {
  receiver: Receiver;
  at: Visit;
}

/** A call of a resolver's method, or of a fluent-di function that is passed the resolver. */
export interface Call extends Use {
  method: string;
  /** The arguments, without the resolver. */
  args: Code[];
}

/** A resolver is passed as argument number `index` to `callee`, as in `addRoutes(app)`. */
export interface Handover extends Use {
  callee: Code;
  index: number;
}

/**
 * A `Handover` that has been followed into the function `fn`. `inner` is the receiving parameter.
 */
export interface Passage extends Use {
  fn: Code<FunctionNode>;
  inner: Receiver;
}

/**
 * A place where we lose track of a resolver, as in `list.push(app)`. Code that we cannot see may
 * change the resolver from there, so findings that depend on its registrations become uncertain.
 */
export interface Loss {
  receiver: Receiver;
  at: Code;
  /** The reason, worded to follow "because" in a message. */
  why: string;
  /**
   * `names`: unseen code may add registrations. `everything`: it may also replace the known ones.
   */
  hides: 'names' | 'everything';
}

export const UNNAMED = 'this name is known only when the program runs';

/**
 * What a call with an unknown name can hide. `register` only adds, and never replaces a
 * registration.
 */
export const hiddenBy = (method: string): Loss['hides'] =>
  method === 'register' ? 'names' : 'everything';

export class Uses {
  readonly calls: Call[] = [];
  readonly passages: Passage[] = [];
  readonly losses: Loss[] = [];
  /** The calls of functions that return a resolver other than one of their arguments. */
  readonly fetches: Use[] = [];
  /** The fluent-di exports that the program uses. */
  readonly helpers = new Set<string>();
  readonly #waiting = new Set<Handover>();

  lose(receiver: Receiver, at: Code, why: string, hides: Loss['hides'] = 'everything'): void {
    receiver.traits.add('open');
    // Unseen code may also give it a name transformer.
    if (hides === 'everything') receiver.traits.add('transformed');
    this.losses.push({ receiver, at, why, hides });
  }

  hand(handover: Handover): void {
    this.#waiting.add(handover);
  }

  /** Removes and returns the waiting handovers that pass `test`. */
  take(test: (handover: Handover) => boolean): Handover[] {
    const taken = [...this.#waiting].filter(test);
    for (const each of taken) this.#waiting.delete(each);
    return taken;
  }
}
