import { MAX_DEPTH } from '../../planning/faults.js';
import { outlivesScopes } from '../../planning/lifetimes.js';
import type { Plan } from '../../planning/plan.js';
import type { Registration } from '../../registration/records.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { Pending } from '../pending.js';
import { type Asker, Build, type Phase } from '../resolution/build.js';
import { Caller, captorOf, type RunningProgram, setRunning } from '../resolution/caller.js';
import { fail } from '../resolution/outcome.js';
import { OUTSIDE, type Site } from './site.js';
import type { Interpreter, Run } from './steps.js';
import { type NextStage, WaitingRun } from './waiting-run.js';

/** Whether a site has ever received a `Pending`. From then on, its code checks each argument for one. */
export interface Lookout {
  readonly hasWaited: boolean;
}

/**
 * The compiled code of one service, and the state of its current run.
 *
 * Compiled code creates no `Build`; it only notes which site it is at. A nested call, an error, a changed resolver or a
 * feature that is not compiled needs more. Then `askerAt` creates the builds that the interpreter would have had. The
 * interpreter handles that one case, and finishes each of those builds.
 */
export class Program implements RunningProgram {
  readonly interpreter: Interpreter;
  readonly #sites: (Writable<Site, 'build'> | undefined)[] = [undefined];
  readonly #lookouts: Lookout[] = [{ hasWaited: false }];
  readonly #builds = new Set<Registration>();
  /** The singletons and values that are constants in the code. They become dependencies of the asker of each run. */
  readonly #constants = new Set<Instance>();
  #height = 0;
  #code: Run = () => undefined;

  #container: Container | undefined;
  #asker: Asker | undefined;
  #isAwaited = false;
  #waiting: WaitingRun | undefined;
  /** The site whose code is running. Generated code sets this without a call. */
  readonly at: number = OUTSIDE;
  /** The deepest site that has a build. */
  readonly built: number = OUTSIDE;

  constructor(interpreter: Interpreter) {
    this.interpreter = interpreter;
  }

  /** `depth` counts the sites from the root down to this one. */
  addSite(
    parent: number,
    registration: Registration,
    plan: Plan | undefined,
    depth: number,
  ): number {
    const id = this.#lookouts.push({ hasWaited: false }) - 1;
    const scoped = registration.lifetime === 'scoped' ? registration : this.scopedAt(parent);
    const isAbovePlain = this.#sites[parent]?.isPlain ?? true;
    const isPlain =
      isAbovePlain && !plan?.members.length && !registration.hooks?.init && !registration.inner;
    const root = this.rootOf(parent) ?? id;
    this.#sites.push({ id, parent, root, registration, plan, scoped, isPlain, build: undefined });
    this.#builds.add(registration);
    this.#height = Math.max(this.#height, depth);
    return id;
  }

  addConstant(instance: Instance): void {
    this.#constants.add(instance);
  }

  setCode(code: Run): void {
    this.#code = code;
  }

  get isEmpty(): boolean {
    return !this.#builds.size;
  }

  get isRunFromOutside(): boolean {
    return !this.#asker;
  }

  get hasWaited(): boolean {
    return this.lookoutOf(OUTSIDE).hasWaited;
  }

  builds(registration: Registration): boolean {
    return this.#builds.has(registration);
  }

  lookoutOf(id: number): Lookout {
    return this.#lookouts[id] as Lookout;
  }

  rootOf(id: number): number | undefined {
    return this.#sites[id]?.root;
  }

  scopedAt(id: number): Registration | undefined {
    return this.#sites[id]?.scoped;
  }

  /**
   * Compiled code has no checks for cycles, depth or lifetimes, so it may run only for an asker that cannot cause such
   * a fault.
   */
  mayRunFor(asker: Asker | undefined): boolean {
    if (this.#container || (asker?.depth ?? 0) + this.#height >= MAX_DEPTH) return false;
    for (
      let at = asker?.isCollecting ? asker : undefined;
      at;
      at = at.isPlanned ? at.parent : undefined
    ) {
      if (this.builds(at.registration) || outlivesScopes(at.registration) || captorOf(at))
        return false;
    }
    return true;
  }

  /** Runs the program for a call from outside any build. */
  run(container: Container): unknown {
    const outer = setRunning(this);
    this.#container = container;
    try {
      return this.#code(container);
    } catch (error) {
      throw this.#unwind(error);
    } finally {
      setRunning(outer);
      this.#container = undefined;
    }
  }

  /** Like `run`, for a caller such as `resolveAsync()` that will wait for the result. */
  runAwaited(container: Container): unknown {
    this.#isAwaited = true;
    try {
      return this.run(container);
    } finally {
      this.#isAwaited = false;
      this.#waiting = undefined;
    }
  }

  runFor(container: Container, asker: Asker | undefined): unknown {
    if (asker?.dependent)
      for (const instance of this.#constants) asker.dependent.dependOn(instance);
    this.#asker = asker;
    try {
      return this.run(container);
    } finally {
      this.#asker = undefined;
    }
  }

  moveTo(this: Writable<Program, 'at'>, id: number): void {
    this.at = id;
  }

  /** Passes a result from the interpreter to the site that asked for it, and notes if it is a `Pending`. */
  giveTo(id: number, value: unknown): unknown {
    if (value instanceof Pending)
      (this.lookoutOf(id) as Writable<Lookout, 'hasWaited'>).hasWaited = true;
    return value;
  }

  /**
   * Whether a site can wait without a `Build`. It cannot once a disposal has begun or the run has been handed over,
   * since those need to see every build.
   */
  canWaitAt(id: number): boolean {
    if (!this.#isAwaited || this.built !== OUTSIDE || !this.#sites[id]?.isPlain) return false;
    if (this.#waiting && this.#waiting !== this.#container?.waiting) return false;
    return (this.#container?.lifecycle?.stage ?? 'running') === 'running';
  }

  /** Moves a site into the `WaitingRun`, and gives its pending result to the site above. */
  waitAt(this: Writable<Program, 'at'>, id: number, next: NextStage, input: Pending): unknown {
    const site = this.#sites[id] as Site;
    this.#waiting ??= new WaitingRun(this, this.#container as Container);
    this.at = site.parent;
    return this.giveTo(site.parent, this.#waiting.add(site, next, input));
  }

  /**
   * Lets a site wait for a scoped service that another site of this run has begun. Returns `undefined` if that needs a
   * `Build`.
   */
  joinAt(id: number, instance: Instance): unknown {
    const pending = this.canWaitAt(id) ? this.#waiting?.join(id, instance) : undefined;
    if (pending) this.dependentAt(id)?.dependOn(instance);
    return this.giveTo(id, pending);
  }

  #makeBuild(this: Writable<Program, 'built'>, id: number, site: Site): Build {
    const { parent, registration, plan } = site;
    const container = this.#container as Container;
    const build = new Build(container, registration, this.askerAt(parent, 'arguments'));
    build.follow(plan);
    if (registration.lifetime === 'scoped') {
      const instance = container.readCache(registration) as Instance;
      build.remember(instance);
      build.gotObject(instance.value, instance.value !== undefined);
    }
    this.built = id;
    return build;
  }

  /**
   * The build of the current site or of one above it, created on demand. A build that has its object is in the phase
   * `members`.
   */
  askerAt(id: number, phase: Phase): Asker | undefined {
    const site = this.#sites[id];
    if (!site) return this.#asker;
    this.#waiting?.handOver();
    site.build ??= this.#makeBuild(id, site);
    site.build.enter(phase === 'arguments' && site.build.isOpened ? 'members' : phase);
    return site.build;
  }

  currentAsker(): Asker | undefined {
    return this.askerAt(this.at, 'running');
  }

  currentDependent(): Instance | undefined {
    return this.dependentAt(this.at);
  }

  dependentAt(id: number): Instance | undefined {
    const scoped = this.scopedAt(id);
    return scoped ? this.#container?.readCache(scoped) : this.#asker?.dependent;
  }

  /** The `Caller` that a lazy reference or `$services` remembers for a site. This creates no build. */
  callerAt(id: number): Caller {
    const { registration } = this.#sites[id] as Site;
    return new Caller(
      { container: this.#container as Container, registration },
      this.dependentAt(id),
    );
  }

  /** Takes a site out of the run, and gives its build for the interpreter to finish. */
  leave(this: Writable<Program, 'at' | 'built'>, id: number, phase: Phase): Build {
    const build = this.askerAt(id, phase) as Build;
    const site = this.#sites[id] as Writable<Site, 'build'>;
    site.build = undefined;
    this.at = site.parent;
    this.built = site.parent;
    return build;
  }

  /** Fails every build that was under way, and returns the error to throw. */
  #unwind(thrown: unknown): unknown {
    let error = thrown;
    for (let phase: Phase = 'running'; this.at !== OUTSIDE; phase = 'arguments')
      error = fail(this.leave(this.at, phase), error);
    return error;
  }
}
