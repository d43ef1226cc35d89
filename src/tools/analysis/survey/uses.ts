/** What the survey has seen being done with resolvers, besides their registrations. */

import type { Code } from '../../source/scopes.js';
import type { FunctionNode } from '../../source/syntax.js';
import type { Visit } from '../../source/walking.js';
import type { Receiver } from './receivers.js';

export interface Use {
  receiver: Receiver;
  at: Visit;
}

/** A call of one of its methods, or of a function of this package that is given it. */
export interface Call extends Use {
  method: string;
  /** The arguments, without the resolver. */
  args: Code[];
}

/** It is given to a function, or to what may be one. */
export interface Handover extends Use {
  callee: Code;
  index: number;
}

/** A handover that has been followed, to the parameter that `inner` stands for. */
export interface Passage extends Use {
  fn: Code<FunctionNode>;
  inner: Receiver;
}

/** From here on, not all that happens to the resolver can be seen. */
export interface Loss {
  receiver: Receiver;
  at: Code;
  /** Completes "because". */
  why: string;
  /** `names`: it may get more registrations. `everything`: those that are seen may be replaced, too. */
  hides: 'names' | 'everything';
}

export const UNNAMED = 'this name is known only when the program runs';

/** What a change hides if its name is not known. `register` never takes another registration's place. */
export const hiddenBy = (method: string): Loss['hides'] =>
  method === 'register' ? 'names' : 'everything';

export class Uses {
  readonly calls: Call[] = [];
  readonly passages: Passage[] = [];
  readonly losses: Loss[] = [];
  /** The calls of functions that return a resolver which they were not given. */
  readonly fetches: Use[] = [];
  /** The exports of this package that are used anywhere. */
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

  /** Takes out the handovers that pass a test. */
  take(test: (handover: Handover) => boolean): Handover[] {
    const taken = [...this.#waiting].filter(test);
    for (const each of taken) this.#waiting.delete(each);
    return taken;
  }
}
