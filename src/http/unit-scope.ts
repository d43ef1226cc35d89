/** One unit of work: a scope, the function that it was opened for, and the calls that have joined it. */

import { DependencyResolverException } from '../errors.js';
import type { Name } from '../names.js';
import { type Pairs, registerPairs } from '../pairs.js';
import { OBTAIN, type Obtaining, type Place } from '../protocol.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { IDependencyResolver } from '../resolver/types/loose.js';
import type { Callable } from '../values.js';
import {
  type Context,
  isDisposer,
  type OpenScope,
  scopeBehind,
  storage,
  warn,
} from './open-scope.js';
import { findCurrent } from './scope-of.js';
import { WorkScope } from './work-scope.js';

/**
 * One running function of a unit of work. It is the async context of that function, and of any
 * timers that the function sets.
 */
interface Call extends Context {
  /** For a call that has joined the unit: the context that it was called from. */
  readonly caller: Context | undefined;
  isRunning: boolean;
}

function callWithServices(
  resolver: IDependencyResolver,
  names: readonly Name[],
  work: Callable,
): Promise<unknown> {
  const services = (resolver as unknown as Obtaining)[OBTAIN](names);
  return Array.isArray(services)
    ? Promise.resolve(work(...services))
    : services.then((ready) => work(...ready));
}

const SWALLOWED =
  'The unit of work was rolled back, because a call that had joined it failed (see .cause). Let that error pass, or catch it inside the inner function.';

const LEFT_RUNNING =
  'This call comes from a unit of work that has failed (see .cause), so it must not be committed alone. For work that is to outlive the failure, call run() from the catch around that unit. In a listener or a timer that serves many callers, use AsyncResource.bind(run), made in the constructor of a singleton.';

const rolledBack = (message: string, cause: unknown): Error =>
  Object.assign(new DependencyResolverException(message, 'ERR_ROLLED_BACK'), { cause });

/** Not `instanceof`, since the unit may come from another copy of the library. */
export const isUnit = (scope: OpenScope | undefined): scope is UnitScope =>
  !!scope && 'join' in scope;

/**
 * Whether the code in this context is a disposer or a unit's commit hook. A commit hook runs with
 * the unit's scope as its context, whereas a unit's functions each have a `Call`.
 */
export const isHook = (context: Context): boolean =>
  isDisposer(context) || (context === context.scope && isUnit(context.scope));

export class UnitScope extends WorkScope {
  /**
   * The request that started this unit, if any. Errors after the commit go to the `onError` of that
   * request's adapter.
   */
  readonly request: OpenScope | undefined;
  #around: Place | undefined;
  readonly #values: Pairs;
  readonly #first: Call = { scope: this, caller: undefined, isRunning: true };
  /** The calls that have joined and not ended yet. These promises never reject. */
  #joined: Set<Promise<unknown>> | undefined;
  /** The first error thrown by any of the unit's functions, or by its commit. */
  #failure: [error: unknown] | undefined;

  constructor(parent: AnyResolver, values: Pairs, around: Place) {
    super(parent, 'its unit of work has ended');
    const source = findCurrent((scope) => !!scope.args || isUnit(scope)) as OpenScope | undefined;
    this.request = isUnit(source) ? source.request : source;
    this.#around = around;
    this.#values = values;
  }

  override get around(): Place | undefined {
    return this.#around;
  }

  /**
   * Throws if the unit has failed and the caller is work that was left running, such as the slower
   * half of a `Promise.all`. That work must not commit on its own.
   */
  throwIfFailed(context: Context): void {
    const isLeftover = !isHook(context) && !this.takesUnitsFrom(context);
    if (isLeftover && this.#failure) throw rolledBack(LEFT_RUNNING, this.#failure[0]);
  }

  /**
   * A call can join while the unit's own function is running, or if it comes from a joined function
   * that is still running.
   */
  override takesUnitsFrom(context: Context | undefined): boolean {
    if (this.state !== 'open') return false;
    for (let at = context as Call | undefined; at?.scope === this; at = at.caller as Call)
      if (at.isRunning) return true;
    return this.#first.isRunning;
  }

  /** Runs the unit's function, commits if that and all joined calls succeed, and settles after the disposal. */
  async perform(names: readonly Name[], work: Callable): Promise<unknown> {
    const enclosing = scopeBehind(this.parent);
    enclosing?.beginJob();
    try {
      let result: unknown;
      try {
        result = await storage.run(this.#first, callWithServices, this.resolver, names, work);
      } catch (error) {
        throw this.#fail(error);
      } finally {
        this.#first.isRunning = false;
        // Wait for the joined calls even before a rollback, or they would keep using a transaction
        // that has ended.
        while (this.#joined?.size) await Promise.all(this.#joined);
      }
      if (this.#failure) throw rolledBack(SWALLOWED, this.#failure[0]);
      const committing = this.commit();
      if (committing) await committing;
      return result;
    } catch (error) {
      throw this.#fail(error);
    } finally {
      this.release();
      await this.ended();
      this.#around = undefined;
      enclosing?.endJob();
    }
  }

  /**
   * Runs a function as part of this unit. If the function fails, the unit fails, even if nobody
   * awaits the call.
   */
  join(names: readonly Name[], work: Callable): Promise<unknown> {
    const call: Call = { scope: this, caller: storage.getStore(), isRunning: true };
    const outcome = storage.run(call, async () => callWithServices(this.resolver, names, work));
    const end = (): void => {
      call.isRunning = false;
      this.#joined?.delete(ended);
    };
    const ended = outcome.then(end, (error) => {
      this.#fail(error);
      end();
    });
    this.#joined ??= new Set();
    this.#joined.add(ended);
    return outcome;
  }

  #fail(error: unknown): unknown {
    this.#failure ??= [error];
    return error;
  }

  protected fill(child: IDependencyResolver): void {
    registerPairs(child, this.#values);
  }

  protected onError(error: unknown): unknown {
    return this.request ? this.request.report(error) : warn(error);
  }
}
