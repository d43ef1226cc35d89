/**
 * A `Ledger` records the bindings and other statements that the `Runner` finds in the old set-up,
 * in order.
 */

import type { Thing } from '../../source/things.js';
import {
  type Arm,
  type Entry,
  isStatement,
  type OldBinding,
  orUnclear,
  type Source,
  type Statement,
  Unclear,
} from './model.js';

export class Ledger {
  entries: Entry[] = [];
  /**
   * Set while following code whose bindings cannot be migrated automatically. It gives the reason.
   */
  #uncertainty: string | undefined;
  #arms: Arm[] = [];
  #run = 0;

  get bindings(): OldBinding[] {
    return this.entries.flatMap((entry) => (isStatement(entry) ? [] : entry));
  }

  get isCertain(): boolean {
    return !this.#uncertainty;
  }

  /** Starts a new run. Its order relative to earlier runs is unknown. */
  beginRun(): void {
    this.#run++;
  }

  /**
   * Calls `action`. If `text` is given, each binding found meanwhile becomes a question with that
   * text.
   */
  uncertainly<T>(text: string | undefined, action: () => T): T {
    const before = this.#uncertainty;
    this.#uncertainty ??= text;
    try {
      return action();
    } finally {
      this.#uncertainty = before;
    }
  }

  under(arm: Arm, action: () => void): void {
    const before = this.#arms;
    this.#arms = [...before, arm];
    action();
    this.#arms = before;
  }

  note(at: Source, kind: Statement['kind']): void {
    if (this.isCertain) this.entries.push({ at, arms: this.#arms, kind });
  }

  /**
   * Adds a binding, and calls `fill` to complete it. An `Unclear` thrown there becomes the
   * binding's `doubt`.
   */
  add(at: Source, fill: (binding: OldBinding) => void): OldBinding {
    const binding: OldBinding = { at, arms: this.#arms, lifetime: 'transient', run: this.#run };
    this.entries.push(binding);
    this.amend(binding, () => fill(binding));
    return binding;
  }

  amend(binding: OldBinding, change: () => void): void {
    const doubt = orUnclear(change);
    if (this.#uncertainty) binding.doubt ??= new Unclear(binding.at, this.#uncertainty);
    if (doubt instanceof Unclear) binding.doubt ??= doubt;
  }

  remove(at: Source, name: Thing): boolean {
    const earlier = this.bindings.filter((each) => each.name === name && !each.doubt);
    if (this.#uncertainty) throw new Unclear(at, this.#uncertainty);
    if (earlier.some(({ run }) => run !== this.#run)) throw new Unclear(at, UNKNOWN_ORDER);
    const isSure = earlier.every(({ arms }) =>
      this.#arms.every((arm, depth) => arms[depth] === arm),
    );
    if (isSure) this.entries = this.entries.filter((each) => !earlier.includes(each as OldBinding));
    return isSure;
  }

  /**
   * Records a question about code that might bind anything, at this point in the order of the
   * bindings.
   */
  ask(doubt: Unclear): void {
    this.add(doubt.at, (binding) => Object.assign(binding, { doubt }));
  }

  /** Returns the result of `action`. If that throws `Unclear`, records the question instead. */
  askIfUnclear<T>(action: () => T): T | undefined {
    const result = orUnclear(action);
    if (!(result instanceof Unclear)) return result;
    this.ask(result);
    return undefined;
  }
}

export const UNKNOWN_ORDER =
  'the name is bound elsewhere too, and the order is unknown. Name the one file that runs both.';
