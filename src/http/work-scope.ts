import { DependencyResolverException } from '../errors.js';
import { OpenScope, storage } from './open-scope.js';

const CUT_OFF =
  'A shutdown disposed the scope before its function had ended, so the work is not committed. Give shutdown() a longer timeout, and do not await it inside that function.';

/** A scope that commits when a function succeeds: that of `runInScope()`, or of a unit of work. */
export abstract class WorkScope extends OpenScope {
  #mustCommit = false;
  #isSealed = false;

  /**
   * Always true, because the creator releases this scope only after the function and the commit
   * have finished.
   */
  protected readonly isDecided = true;

  expectCommit(): boolean {
    this.#mustCommit ||= !this.#isSealed;
    return this.#mustCommit;
  }

  /**
   * Commits the scope's services. If none of them needs a commit, no service with a commit hook may
   * be built in this scope afterwards.
   */
  commit(): Promise<void> | undefined {
    this.#isSealed = true;
    if (!this.#mustCommit) return undefined;
    if (this.state === 'closed') throw new DependencyResolverException(CUT_OFF, 'ERR_LIFETIME');
    return storage.run(this, () => this.commitResolver());
  }
}
