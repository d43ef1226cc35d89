/**
 * Lets a compiled run wait for async services without builds, tasks or the wait graph. Each site that has to wait is
 * put aside with the same `Pending` that the interpreter would have had, so everything continues in the same order.
 *
 * That works only while nothing else needs to see the run. A failure, a call from the user's code, another resolution
 * or a disposal first calls `handOver()`. That creates the builds, and the interpreter finishes them.
 */

import type { Plan } from '../../planning/plan.js';
import { membersOf } from '../../planning/properties.js';
import type { Writable } from '../../writable.js';
import type { Container } from '../container.js';
import type { Instance } from '../instance.js';
import { own } from '../lifecycle/ownership.js';
import { asResultOf, forward, Pending, settleLater, settleSoon, whenSettled } from '../pending.js';
import { type Asker, Build } from '../resolution/build.js';
import { type RunningProgram, setRunning } from '../resolution/caller.js';
import { join } from '../resolution/joining.js';
import { fail } from '../resolution/outcome.js';
import { instantiate } from '../resolution/stages.js';
import type { Program } from './program.js';
import { OUTSIDE, type Site } from './site.js';

/**
 * The stage that continues after a site's wait: for its arguments, for its factory's object, or for an alias's target.
 */
export type NextStage = 'creation' | 'members' | 'end';

/** A site that needs a scoped service which another site is waiting for. */
interface Joiner {
  readonly site: number;
  readonly pending: Pending;
}

/** Stands in for the build of a site, from its first wait until it has its result. */
class WaitingSite implements RunningProgram {
  readonly site: Site;
  /** The cached instance, if the site's service is scoped. */
  readonly instance: Instance | undefined;
  /** The instance that comes to depend on this site's arguments: its own, or else the nearest one above it. */
  readonly #dependent: Instance | undefined;
  readonly #run: WaitingRun;
  #next: NextStage | 'done';
  #args: unknown[] | undefined;
  #pending: Pending | undefined;
  #joiners: Joiner[] | undefined;
  #build: Build | undefined;

  constructor(run: WaitingRun, site: Site, next: NextStage) {
    this.#run = run;
    this.site = site;
    this.#next = next;
    this.#dependent = site.scoped && run.container.readCache(site.scoped);
    this.instance = site.scoped === site.registration ? this.#dependent : undefined;
  }

  get isDone(): boolean {
    return this.#next === 'done';
  }

  waitFor(input: Pending): Pending {
    this.#pending = whenSettled(input, (outcome, failed) => this.#goOn(outcome, failed));
    return this.#pending;
  }

  addJoiner(site: number): Pending {
    const pending = new Pending();
    this.#joiners ??= [];
    this.#joiners.push({ site, pending });
    return pending;
  }

  #goOn(outcome: unknown, failed: boolean): unknown {
    if (failed) throw fail(this.currentAsker(), outcome);
    // The chain may have added a hook meanwhile.
    if (this.#build || this.site.registration.hooks?.init) return this.#resume(outcome);
    return this.#next === 'creation' ? this.#create(outcome as unknown[]) : this.#finish(outcome);
  }

  #create(args: unknown[]): unknown {
    const { registration, plan } = this.site;
    const outer = setRunning(this);
    this.#next = 'members';
    this.#args = args;
    let made: unknown;
    let hasMembers: boolean;
    try {
      made = instantiate(registration.name, plan as Plan, args);
      hasMembers = membersOf(this.#run.container, plan as Plan, made, args).length > 0;
    } catch (error) {
      throw fail(this.currentAsker(), error);
    } finally {
      setRunning(outer);
    }
    if (this.#build || hasMembers) return this.#resume(made);
    return made instanceof Pending ? this.waitFor(made) : this.#finish(made);
  }

  #finish(value: unknown): unknown {
    this.#next = 'done';
    if (this.site.parent === OUTSIDE) this.#run.endIfDone();
    if (this.#joiners) for (const joiner of this.#joiners) this.#wake(joiner, value);
    if (this.instance) own(this.instance.makeReady(value));
    return value;
  }

  /**
   * The interpreter treats each root site as a separate resolution, and those wait for each other through a promise.
   * This keeps the same timing.
   */
  #wake({ site, pending }: Joiner, value: unknown): void {
    const isSameResolution = this.#run.program.rootOf(site) === this.site.root;
    (isSameResolution ? settleSoon : settleLater)(pending, value, false);
  }

  #resume(input: unknown): unknown {
    const { interpreter } = this.#run.program;
    return interpreter.resume(this.currentAsker(), this.#next as NextStage, input);
  }

  currentAsker(): Build {
    this.#run.handOver();
    return this.build();
  }

  currentDependent(): Instance | undefined {
    return this.#dependent;
  }

  /** The build that the interpreter would have by now. */
  build(): Build {
    if (this.#build) return this.#build;
    const { registration, plan, parent } = this.site;
    const build = new Build(this.#run.container, registration, this.#run.askerAt(parent));
    build.follow(plan);
    if (this.instance) build.remember(this.instance);
    build.gotArguments(this.#args);
    build.enter(this.#next === 'members' ? 'running' : 'arguments');
    this.#build = build;
    return build;
  }

  /** Replaces this site with a real build, and makes the joiners wait for that build. */
  handOver(): void {
    const joiners = this.#joiners ?? [];
    if (this.#next === 'done') {
      // A joiner may not have been woken yet. Until then, ERR_ASYNC has to name this service as the one that it waits
      // for.
      const ended = new Build(this.#run.container, this.site.registration, undefined);
      for (const { pending } of joiners) asResultOf(ended, pending);
      return;
    }
    const build = this.build();
    build.goInFlight();
    build.waitFor(this.#pending as Pending);
    for (const { site, pending } of joiners)
      forward(join(build, this.#run.askerAt(site)) as Pending, pending);
  }
}

type Waiting = Writable<Container, 'waiting'>;

/** The sites of one run that wait. A container has at most one such run. */
export class WaitingRun {
  readonly program: Program;
  readonly container: Container;
  readonly #sites: WaitingSite[] = [];

  constructor(program: Program, container: Waiting) {
    this.program = program;
    this.container = container;
    container.waiting?.handOver();
    container.waiting = this;
    // The run's instances belong to the current lifecycle. Create that now, so that a disposal finds it.
    container.currentLifecycle();
  }

  /** Puts a site aside until `input` arrives, and gives its result. */
  add(site: Site, next: NextStage, input: Pending): Pending {
    const waiting = new WaitingSite(this, site, next);
    this.#sites.push(waiting);
    return waiting.waitFor(input);
  }

  /**
   * The `Pending` for a site that needs `instance`, or `undefined` if no site of this run is building that instance.
   */
  join(site: number, instance: Instance): Pending | undefined {
    return this.#sites.find((each) => each.instance === instance)?.addJoiner(site);
  }

  /**
   * The build of a site above a waiting site. That site is waiting too, unless the program is still collecting its
   * arguments.
   */
  askerAt(id: number): Asker | undefined {
    if (id === OUTSIDE) return undefined;
    const waiting = this.#sites.find(({ site }) => site.id === id);
    return waiting ? waiting.build() : this.program.askerAt(id, 'arguments');
  }

  endIfDone(): void {
    if (this.#sites.every(({ isDone }) => isDone)) (this.container as Waiting).waiting = undefined;
  }

  handOver(): void {
    if (this.container.waiting !== this) return;
    (this.container as Waiting).waiting = undefined;
    for (const waiting of this.#sites) waiting.handOver();
  }
}
