/**
 * Chooses the scope for each render of one `Scope` component.
 *
 * React keeps nothing of a new component whose render it throws away. That render's scope stays behind, as a *draft*.
 * If each new try made a scope too, the end of each build would start another try. So a render that looks like a draft's
 * gets no scope until it has committed. It never reuses the draft, which may be a sibling's or have had another `key`.
 */

import { Attempts } from './attempts.js';
import { hasSameShape, type Inputs, isAlike, isSame } from './inputs.js';
import { Life, type Settings } from './life.js';

/**
 * A draft that has not suspended is simply made again, so that its children mount together with their parent.
 * It may still have started work that restarts the render, so there is a limit.
 */
const MOST_REPEATS = 3;

export class Lives {
  readonly #settings: Settings;
  readonly #attempts = new Attempts();
  /** There are several while a transition renders the next, or while the last one's children are hidden. */
  #lives: Life[] = [];
  isMounted = false;
  /** Doubles when the very scope that was abandoned is rendered again, so that a slow transition ends. */
  patience = 1;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** The scope to render with, or none if this render has to commit first. Only a client's render can do that. */
  forRender(inputs: Inputs, isClient: boolean): Life | undefined {
    const known = this.#find(inputs);
    if (known && !known.isOver) {
      const { attempt } = known.services;
      // The same inputs have come back after a build has ended, so they are not made anew in each try.
      if (attempt && attempt.lost < this.#attempts.lost) this.#attempts.reset();
      return known;
    }
    this.patience = known?.services.abandonment ? this.patience * 2 : 1;
    if (isClient && !this.isMounted) return this.#draft(inputs);
    if (!known && this.#isLooping(inputs)) return undefined;
    return this.#make(inputs);
  }

  /** Makes the scope for a render that has committed without one. */
  afterCommit(inputs: Inputs): void {
    if (this.#find(inputs)?.isOver !== false) this.#make(inputs);
  }

  #draft(inputs: Inputs): Life | undefined {
    const { drafts } = inputs.parent;
    const similar = [...drafts].filter((draft) => hasSameShape(draft.inputs, inputs));
    const twin = similar.filter((draft) => isSame(draft.inputs, inputs)).pop();
    const repeats = twin ? twin.repeats + 1 : 0;
    // React is still trying. Without the draft, the next try would build again.
    twin?.abandonIn(this.#settings.abandonAfter);
    if (repeats > MOST_REPEATS || similar.some(({ services }) => services.hasWaited))
      return undefined;
    const life = this.#make(inputs);
    life.repeats = repeats;
    // After this turn, since a `Scope` that is rendered in the same turn is most likely a sibling.
    queueMicrotask(() => life.isUnclaimed && drafts.add(life));
    return life;
  }

  /** A mounted `Scope` whose inputs are made anew in each try of a transition would never see its build end. */
  #isLooping(inputs: Inputs): boolean {
    const { lost } = this.#attempts;
    const last = this.#lives.at(-1);
    // One build in vain may also be that of a page which the user has left.
    return lost > 1 || (lost === 1 && !!last && isAlike(last.inputs, inputs));
  }

  #find(inputs: Inputs): Life | undefined {
    return this.#lives.find((life) => isSame(life.inputs, inputs));
  }

  #make(inputs: Inputs): Life {
    const life = new Life(inputs, this.#settings, this.#attempts.begin());
    this.#lives = [...this.#lives.filter(({ isOver }) => !isOver), life];
    return life;
  }
}
