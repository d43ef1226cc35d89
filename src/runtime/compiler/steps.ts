import type { Source } from '../../registration/records.js';
import type { Callable } from '../../values.js';
import type { Container } from '../container.js';
import type { Asker, Build } from '../resolution/build.js';
import type { Stage } from '../resolution/stages.js';

/** The part of the interpreter that a program calls, for the cases that it cannot handle itself. */
export interface Interpreter {
  /** Gets one value. */
  evaluate(container: Container, source: Source, asker: Asker | undefined): unknown;
  /** Finishes a build, from one of its stages on. */
  resume(build: Build, stage: Stage, input: unknown): unknown;
}

/** Runs a step for the container that asks. A later stage is also given the object made so far. */
export type Run = (container: Container, made?: unknown) => unknown;

/**
 * The last step of a build. Generated code passes each site its own copy of `hasDisposer`, since V8 looks for a missing
 * key quickly only in code that sees a single class.
 */
export type Last = (
  container: Container,
  made: unknown,
  probe?: (value: unknown) => boolean,
) => unknown;

/** The `first` of an `either` step returns this to let `otherwise` run. */
export const NOTHING = {};

/**
 * A service's plans, with every look-up done. The two back ends only run the steps, and know none of the resolver's
 * rules. Any step except a constant may give a `Pending`.
 */
export type Step =
  | { kind: 'constant'; value: unknown }
  /** Calls a function of the library, which runs none of the user's code directly. */
  | { kind: 'call'; fn: (container: Container, ...values: unknown[]) => unknown; args: Step[] }
  | { kind: 'either'; first: Run; otherwise: Step }
  /** `step` holds only if no resolver has changed since the program was entered. */
  | { kind: 'checked'; step: Step; otherwise: Run }
  | UserStep;

/**
 * A stage of the build at `site` that runs the user's code:
 *
 * 1. Run `args`. If one is pending, or a later stage's build has been made by then, give `wait(values)`.
 * 2. Note the site, and call `fn`.
 * 3. If the result is `unusual`, or the build has been made, give `handOver(result, values)`.
 * 4. Go on to `next`, whose values start with the result, or else give the result.
 */
export interface UserStep {
  kind: 'user';
  site: number;
  /** Called with the object made so far, before `args` run. */
  before?: Run | undefined;
  args: Step[];
  fn: Callable;
  isNew?: boolean;
  /** Set if `fn` only assigns these properties. With `checked`, they have to exist on the object. */
  assigns?: { keys: PropertyKey[]; checked: boolean } | undefined;
  unusual?: ((result: unknown, container: Container, first: unknown) => boolean) | undefined;
  wait(values: unknown[]): unknown;
  handOver(result: unknown, values: unknown[]): unknown;
  next?: UserStep | Last | undefined;
}
