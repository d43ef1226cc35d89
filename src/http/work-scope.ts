import { OpenScope, storage } from './open-scope.js';

/** A scope that commits when a function succeeds: that of `runInScope()`, or of a unit of work. */
export abstract class WorkScope extends OpenScope {
  #mustCommit = false;
  #isSealed = false;

  /** Whoever made it releases it only once the function and the commit are over. */
  protected readonly isDecided = true;

  expectCommit(): boolean {
    this.#mustCommit ||= !this.#isSealed;
    return this.#mustCommit;
  }

  /** Commits what there is to commit. If there is nothing, nothing of the kind may be built later. */
  commit(): Promise<void> | undefined {
    this.#isSealed = true;
    return this.#mustCommit ? storage.run(this, () => this.resolver.commit()) : undefined;
  }
}
