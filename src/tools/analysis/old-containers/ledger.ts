/** The bindings and the doubts that following the old set-up has turned up. */

import type { Thing } from '../../source/things.js';
import { type OldBinding, orUnclear, type Source, Unclear } from './model.js';

export class Ledger {
  bindings: OldBinding[] = [];
  /** Why it is unknown whether, or how often, the code that is being followed runs. */
  uncertainty: string | undefined;
  #run = 0;

  /** What follows is in no known order with what came before. */
  beginRun(): void {
    this.#run++;
  }

  uncertainly<T>(reason: string, action: () => T): T {
    const before = this.uncertainty;
    this.uncertainty ??= reason;
    try {
      return action();
    } finally {
      this.uncertainty = before;
    }
  }

  /** Adds a binding, and has `fill` complete that. Whatever is unclear there stays with the binding. */
  add(at: Source, fill: (binding: OldBinding) => void): OldBinding {
    const binding: OldBinding = { at, lifetime: 'transient', run: this.#run };
    this.bindings.push(binding);
    this.amend(binding, at, () => fill(binding));
    return binding;
  }

  amend(binding: OldBinding, at: Source, change: () => void): void {
    const doubt = orUnclear(change);
    if (this.uncertainty)
      binding.doubt ??= new Unclear(
        at,
        `this is ${this.uncertainty}, so it has to be moved by hand.`,
      );
    if (doubt instanceof Unclear) binding.doubt ??= doubt;
  }

  remove(at: Source, name: Thing): void {
    if (this.uncertainty) this.add(at, () => {});
    else this.bindings = this.bindings.filter((each) => each.name !== name);
  }

  /** For a doubt that is about no binding. It still has its place among those. */
  ask(at: Source, text: string): void {
    this.bindings.push({ at, lifetime: 'transient', run: this.#run, doubt: new Unclear(at, text) });
  }

  /** Gives the action's result, or else asks what it has found unclear. */
  askIfUnclear<T>(action: () => T): T | undefined {
    const result = orUnclear(action);
    if (!(result instanceof Unclear)) return result;
    this.ask(result.at, result.message);
    return undefined;
  }
}
