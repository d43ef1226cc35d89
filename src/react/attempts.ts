/**
 * Notices a loop that no cache can end. When a build ends, React tries the render that waited for it again.
 * If that render makes its resolver or its values anew, it cannot find the build, and begins another.
 */

/** Stands for a render that has made a resolver, until React commits it. */
export interface Attempt {
  readonly series: Attempts;
  readonly round: number;
  /** The `lost` of its series when it began. */
  readonly lost: number;
}

export class Attempts {
  /** Advances with each reset, after which the builds of earlier attempts no longer count. */
  #round = 0;
  #lost = 0;
  #latest: Attempt | undefined;

  /** How many attempts in a row have had a build end, without React coming back for the service. */
  get lost(): number {
    return this.#lost;
  }

  begin(): Attempt {
    return { series: this, round: this.#round, lost: this.#lost };
  }

  noteBuildEnd(attempt: Attempt): void {
    if (attempt.round !== this.#round || attempt === this.#latest) return;
    this.#lost++;
    this.#latest = attempt;
  }

  noteReturn(attempt: Attempt): void {
    if (attempt === this.#latest) this.reset();
  }

  reset(): void {
    this.#round++;
    this.#lost = 0;
    this.#latest = undefined;
  }
}
