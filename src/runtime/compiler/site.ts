import type { Plan } from '../../planning/plan.js';
import type { Registration } from '../../registration/records.js';
import type { Build } from '../resolution/build.js';

/** One place in a program where a service is built. The sites form a tree, and are referred to by number. */
export interface Site {
  readonly id: number;
  readonly parent: number;
  /** The topmost site above this one, or this site itself. A program for a list of names has several roots. */
  readonly root: number;
  readonly registration: Registration;
  /** An alias has none. */
  readonly plan: Plan | undefined;
  /** The nearest scoped service at or above this site. */
  readonly scoped: Registration | undefined;
  /** This site and all those above it only take arguments: no members, no init hook and no decorator. */
  readonly isPlain: boolean;
  /** The site's build in the current run, if one had to be created. */
  readonly build: Build | undefined;
}

/** The site number that stands for the caller of the program. */
export const OUTSIDE = 0;
