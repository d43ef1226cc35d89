import { MAX_DEPTH } from '../../planning/faults.js';
import { outlivesScopes } from '../../planning/lifetimes.js';
import type { Plan } from '../../planning/plan.js';
import { clock } from '../../registration/clock.js';
import type { Registration } from '../../registration/records.js';
import { attach, createAgent, Frame, isCollecting, type Phase } from '../building/frames.js';
import { addNeed, type Instance, readCache } from '../building/instances.js';
import { fail } from '../building/outcome.js';
import type { Container } from '../container.js';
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
}

/**
 * The compiled code of one service, and where its one current run stands.
 *
 * Compiled code makes no frames; it only notes which site it is at. When anything needs more (a
 * nested call, a promise, an error, a change, a feature that is not compiled), `frameAt` makes the
 * frames that the interpreter would have had. The interpreter then does that one thing, and
 * finishes each build that has a frame. So it alone decides every rule.
 */
export class Program {
  run: Run | undefined = undefined;
  hits = 0;
  caller = { frame: undefined } as Site;
  sites = [this.caller];
  height = 0;
  builds = new Set<Registration>();
  /** The singletons and values in its code, which whoever it runs for comes to need. */
  constants = new Set<Instance>();

  container: Container | undefined = undefined;
  enteredAt = 0;
  /** The site whose code is running. */
  at = 0;
  /** The deepest site that has a frame. Its ancestors all have theirs. */
  framed = 0;

  /** Compiled code checks for no cycle, depth or lifetime fault, so there must be room for none. */
  mayRunFor(asker: Frame | undefined): boolean {
    if (this.container || (asker?.depth ?? 0) + this.height >= MAX_DEPTH) return false;
    for (let at = isCollecting(asker) ? asker : undefined; at; ) {
      if (this.builds.has(at.registration) || outlivesScopes(at.registration)) return false;
      at = at.planned ? at.parent : undefined;
    }
    return true;
  }

  enter(container: Container, asker: Frame | undefined): unknown {
    if (asker?.holder) for (const instance of this.constants) addNeed(asker.holder, instance);
    const outer = state.current;
    state.current = this;
    this.container = container;
    this.enteredAt = clock.now;
    this.caller.frame = asker;
    try {
      return (this.run as Run)(container);
    } catch (error) {
      throw this.unwind(error);
    } finally {
      state.current = outer;
      this.container = this.caller.frame = undefined;
      this.at = this.framed = 0;
    }
  }

  /** The frame of a site on the way to where the run stands. */
  frameAt(id: number, phase: Phase): Frame | undefined {
    const site = this.sites[id] as Site;
    if (id !== this.framed) {
      const { parent, registration, plan } = site;
      const container = this.container as Container;
      const asker = this.frameAt(parent, 'arguments');
      const frame = new Frame(container, registration, asker);
      if (asker) asker.latest = frame;
      frame.plan = plan;
      if (registration.lifetime === 'scoped') {
        const instance = readCache(container, registration) as Instance;
        attach(frame, instance);
        frame.value = instance.value;
        frame.opened = instance.value !== undefined;
      }
      this.framed = id;
      site.frame = frame;
    }
    const { frame } = site;
    if (id && frame && frame.phase !== 'done') {
      frame.phase = phase === 'arguments' && frame.opened ? 'members' : phase;
    }
    return frame;
  }

  holderAt(id: number): Instance | undefined {
    const scoped = this.sites[id]?.scoped;
    return scoped ? readCache(this.container as Container, scoped) : this.caller.frame?.holder;
  }

  /** Speaks for a site, at the cost of one frame however deep it is. */
  agentAt(id: number): Frame {
    const { registration } = this.sites[id] as Site;
    const container = this.container as Container;
    return createAgent({ container, registration, holder: this.holderAt(id) }, undefined);
  }

  /** Takes a site out of the run, and gives its frame for the interpreter to finish. */
  leave(id: number, phase: Phase): Frame {
    const frame = this.frameAt(id, phase) as Frame;
    const site = this.sites[id] as Site;
    site.frame = undefined;
    this.at = this.framed = site.parent;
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
