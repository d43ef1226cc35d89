import type { Plan } from '../../planning/plan.js';
import type { Registration } from '../../registration/records.js';
import type { Build } from '../resolution/build.js';

/** One build in a program. The sites form a tree, and are known by their numbers. */
export interface Site {
  readonly id: number;
  readonly parent: number;
  /** Its topmost ancestor, or itself. A program for a list of names has several. */
  readonly root: number;
  readonly registration: Registration;
  /** An alias has none. */
  readonly plan: Plan | undefined;
  /** The nearest scoped service on the way to it, itself included. */
  readonly scoped: Registration | undefined;
  /** It and all the sites above it only take arguments: no members, no init hook and no decorator. */
  readonly isPlain: boolean;
  /** Its build in the current run, if that has had to be made. */
  readonly build: Build | undefined;
}

/** The number that stands for whoever runs the program. */
export const OUTSIDE = 0;
