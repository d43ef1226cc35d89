/** The life of one `Scope`'s child resolver, from the render that makes it to its disposal. */

import { misuse } from '../errors.js';
import { type Pair, type Pairs, registerPairs } from '../pairs.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import { isPromise } from '../values.js';
import { Services } from './services.js';

/** What a scope is made from. When one of them changes, so does the scope. */
export interface Inputs {
  parent: Services;
  values: Pairs;
  setup: ((scope: never) => unknown) | undefined;
}

export type Report = (error: unknown) => void;

const isSamePair = (a: Pair, b: Pair | undefined): boolean =>
  !!b && a[0] === b[0] && Object.is(a[1], b[1]);

export const isSame = (a: Inputs, b: Inputs): boolean =>
  a.parent === b.parent &&
  a.setup === b.setup &&
  a.values.length === b.values.length &&
  a.values.every((pair, index) => isSamePair(pair, b.values[index]));

/** A timer that is set for longer fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

let serial = 0;

export class Life {
  /** React remounts the children when this changes. */
  readonly key: number = ++serial;
  readonly inputs: Inputs;
  readonly services: Services;
  report: Report;
  readonly #child: IDependencyResolver;
  #stage: 'rendered' | 'committed' | 'over' = 'rendered';
  #holds = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(inputs: Inputs, report: Report) {
    const { parent, values, setup } = inputs;
    const child = (parent.resolver as IDependencyResolver).create({ attached: true });
    this.inputs = inputs;
    this.report = report;
    this.services = new Services(child, parent);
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

  /** React never says that it has dropped a render. Unless it commits or comes back in time, it is taken to have. */
  abandonIn(milliseconds: number): void {
    if (this.#stage !== 'rendered') return;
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
    if (this.#stage === 'rendered') this.#stage = 'committed';
    this.#holds++;
    return (): void => {
      this.#holds--;
      if (this.#holds === 0) this.#end();
    };
  }

  async #end(): Promise<void> {
    this.#stage = 'over';
    // React cleans up after a component before it does so after the children, but in the same turn.
    await undefined;
    // Whoever is disposing an outer resolver closes this one too, and hears what has failed.
    if (this.services.isDisposed) return;
    try {
      await this.#child.disposeAsync();
    } catch (error) {
      this.report(error);
    }
  }
}
