/** The life of one `Scope`'s child resolver, from the render that makes it to its disposal. */

import { misuse } from '../errors.js';
import { registerPairs } from '../pairs.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import { isPromise } from '../values.js';
import type { Attempt } from './attempts.js';
import type { Inputs } from './inputs.js';
import { Services } from './services.js';

export type Report = (error: unknown) => void;

/** The props of one provider. It changes them in place, since a new context value would discard server HTML. */
export interface Settings {
  report: Report;
  abandonAfter: number;
}

/** A timer that is set for longer fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

let serial = 0;

export class Life {
  /** React remounts the children when this changes. */
  readonly key: number = ++serial;
  readonly inputs: Inputs;
  readonly services: Services;
  /** How many drafts with the same inputs React has thrown away before this one. */
  repeats = 0;
  readonly #settings: Settings;
  readonly #child: IDependencyResolver;
  #stage: 'rendered' | 'committed' | 'over' = 'rendered';
  #holds = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(inputs: Inputs, settings: Settings, attempt: Attempt) {
    const { parent, values, setup } = inputs;
    const child = (parent.resolver as IDependencyResolver).create({ attached: true });
    this.inputs = inputs;
    this.#settings = settings;
    this.services = new Services(child, attempt, parent);
    this.#child = child;
    try {
      registerPairs(child, values);
      if (isPromise(setup?.(child as never)))
        throw misuse('Scope', undefined, 'cannot wait for setup. Register an async function.');
    } catch (error) {
      this.#end();
      throw error;
    }
  }

  get isOver(): boolean {
    return this.#stage === 'over' || this.services.isDisposed;
  }

  get isUnclaimed(): boolean {
    return this.#stage === 'rendered';
  }

  /** React never says that it has dropped a render. Unless it commits or comes back in time, it is taken to have. */
  abandonIn(milliseconds: number): void {
    if (!this.isUnclaimed) return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => {
        this.services.abandonment = this.#end();
      },
      Math.min(milliseconds, LONGEST_TIMER),
    );
  }

  /** Keeps the scope open until the function that it returns is called. It ends with the last hold. */
  hold(): () => void {
    clearTimeout(this.#timer);
    if (this.isUnclaimed) this.#stage = 'committed';
    this.inputs.parent.drafts.delete(this);
    this.services.noteCommit();
    this.#holds++;
    return (): void => {
      this.#holds--;
      if (this.#holds === 0) this.#end();
    };
  }

  async #end(): Promise<void> {
    const { report } = this.#settings;
    this.#stage = 'over';
    this.inputs.parent.drafts.delete(this);
    // React cleans up after a component before it does so after the children, but in the same turn.
    await undefined;
    // Whoever is disposing an outer resolver closes this one too, and hears what has failed.
    if (this.services.isDisposed) return;
    try {
      await this.#child.disposeAsync();
    } catch (error) {
      report(error);
    }
  }
}
