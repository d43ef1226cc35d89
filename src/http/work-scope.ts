import { DependencyResolverException } from '../errors.js';
import { OpenScope, storage } from './open-scope.js';

const CUT_OFF =
  'A shutdown disposed the scope before its function had ended, so the work is not committed. Give shutdown() a longer timeout, and do not await it inside that function.';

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
    if (!this.#mustCommit) return undefined;
    if (this.state === 'closed') throw new DependencyResolverException(CUT_OFF, 'ERR_LIFETIME');
    return storage.run(this, () => this.commitResolver());
  }
}
