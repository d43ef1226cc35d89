import { MAX_DEPTH } from '../../planning/faults.js';
import { outlivesScopes } from '../../planning/lifetimes.js';
import type { Plan } from '../../planning/plan.js';
import type { Registration } from '../../registration/records.js';
import { fail } from '../building/outcome.js';
import type { Frameless } from '../model/askers.js';
import type { Container } from '../model/container.js';
import { attach, Frame, isCollecting, type Origin, type Phase } from '../model/frames.js';
import { addNeed, type Instance, readCache } from '../model/instances.js';
import { Pending } from '../model/pending.js';
import { state } from '../state.js';
import type { Run } from './steps.js';

/** One build in a program. The sites form a tree, and site 0 is whoever entered the program. */
export interface Site {
  parent: number;
  registration: Registration;
  plan: Plan | undefined;
  /** The nearest scoped service on the way to it, itself included. */
  scoped: Registration | undefined;
  /** Its frame in the current run, if it has one. */
  frame: Frame | undefined;
  /** It has been given a `Pending` in some run, and so has to look out for one. */
  waits: boolean;
  /** What `Program.framed` was before it got that frame. */
  outer: number;
  /**
   * A plain `new` below nothing but others of its kind needs a frame only to show in paths. When
   * the program is run from outside any build, this one does for that.
   */
  shared: Frame | undefined;
}

export const createSite = (
  parent: number,
  registration: Registration,
  plan?: Plan,
  scoped?: Registration,
  shared?: Frame,
): Site => ({
  parent,
  registration,
  plan,
  scoped,
  frame: undefined,
  waits: false,
  outer: 0,
  shared,
});

/**
 * The compiled code of one service, and where its one current run stands.
 *
 * Compiled code makes no frames; it only notes which site it is at. When anything needs more (a
 * nested call, a promise, an error, a change, a feature that is not compiled), `frameAt` makes the
 * frames that the interpreter would have had. The interpreter then does that one thing, and
 * finishes each build that has a frame. So it alone decides every rule.
 */
export class Program implements Frameless {
  run: Run | undefined;
  hits = 0;
  caller = createSite(0, undefined as never);
  sites = [this.caller];
  height = 0;
  builds = new Set<Registration>();
  /** The singletons and values in its code, which whoever it runs for comes to need. */
  constants = new Set<Instance>();

  container: Container | undefined;
  /** The time at which closures began to run it. */
  enteredAt = 0;
  /** The site whose code is running. */
  at = 0;
  /** The deepest site that has a frame of its own. */
  framed = 0;

  /** Compiled code checks for no cycle, depth or lifetime fault, so there must be room for none. */
  mayRunFor(asker: Frame | undefined): boolean {
    if (this.container || (asker?.nesting ?? 0) + this.height >= MAX_DEPTH) return false;
    for (let at = isCollecting(asker) ? asker : undefined; at; ) {
      if (this.builds.has(at.registration) || outlivesScopes(at.registration) || at.captor)
        return false;
      at = at.planned ? at.parent : undefined;
    }
    return true;
  }

  /** Runs the program or, with `run`, a part of it that had to wait for `values`. */
  enter(container: Container, run: Run, values?: unknown): unknown {
    const outer = state.current;
    state.current = this;
    this.container = container;
    try {
      return run(container, values);
    } catch (error) {
      throw this.unwind(error);
    } finally {
      state.current = outer;
      this.container = undefined;
    }
  }

  /** Runs the program for a build, or for a finished service. */
  enterFor(container: Container, asker: Frame | undefined): unknown {
    if (asker?.holder) for (const instance of this.constants) addNeed(asker.holder, instance);
    this.caller.frame = asker;
    try {
      return this.enter(container, this.run as Run);
    } finally {
      this.caller.frame = undefined;
    }
  }

  /** Passes what the interpreter has given to the site that asked. */
  giveTo(id: number, value: unknown): unknown {
    if (value instanceof Pending) (this.sites[id] as Site).waits = true;
    return value;
  }

  sharedFrame(id: number): Frame | undefined {
    return this.caller.frame || id === this.framed ? undefined : (this.sites[id] as Site).shared;
  }

  /** The frame of a site on the way to where the run stands. */
  frameAt(id: number, phase: Phase): Frame | undefined {
    const site = this.sites[id] as Site;
    if (id && id !== this.framed) {
      const { parent, registration, plan } = site;
      const container = this.container as Container;
      const asker = this.sharedFrame(parent) ?? this.frameAt(parent, 'arguments');
      const frame = new Frame(container, registration, asker);
      if (asker?.kind === 'build') asker.latest = frame;
      frame.plan = plan;
      if (registration.lifetime === 'scoped') {
        const instance = readCache(container, registration) as Instance;
        attach(frame, instance);
        frame.value = instance.value;
        frame.opened = instance.value !== undefined;
      }
      site.outer = this.framed;
      this.framed = id;
      site.frame = frame;
    }
    const { frame } = site;
    if (id && frame && frame.doing !== 'done') {
      frame.doing = phase === 'arguments' && frame.opened ? 'members' : phase;
    }
    return frame;
  }

  currentFrame(): Frame | undefined {
    return this.frameAt(this.at, 'running');
  }

  currentHolder(): Instance | undefined {
    return this.holderAt(this.at);
  }

  holderAt(id: number): Instance | undefined {
    const scoped = this.sites[id]?.scoped;
    return scoped ? readCache(this.container as Container, scoped) : this.caller.frame?.holder;
  }

  /** What a lazy reference or `$services` has to know of a site, which takes no frame. */
  originAt(id: number): Origin {
    const { registration } = this.sites[id] as Site;
    return { container: this.container as Container, registration, holder: this.holderAt(id) };
  }

  /** Takes a site out of the run, and gives its frame for the interpreter to finish. */
  leave(id: number, phase: Phase): Frame {
    const frame = this.frameAt(id, phase) as Frame;
    const site = this.sites[id] as Site;
    site.frame = undefined;
    this.at = site.parent;
    this.framed = site.outer;
    return frame;
  }

  /** Fails every build that was under way, and returns the error to throw. */
  unwind(thrown: unknown): unknown {
    let error = thrown;
    for (let phase: Phase = 'running'; this.at; phase = 'arguments') {
      error = fail(this.leave(this.at, phase), error);
    }
    return error;
  }
}
