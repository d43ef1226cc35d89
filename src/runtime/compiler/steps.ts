import type { Source } from '../../registration/records.js';
import type { Callable } from '../../values.js';
import type { Container } from '../container.js';
import type { Asker, Build } from '../resolution/build.js';
import type { Stage } from '../resolution/stages.js';

/** The interpreter runs programs, and they hand back to it whatever they cannot do. This is all that they call. */
export interface Interpreter {
  /** Gets one value. */
  evaluate(container: Container, source: Source, asker: Asker | undefined): unknown;
  /** Finishes a build, from one of its stages on. */
  resume(build: Build, stage: Stage, input: unknown): unknown;
}

/** Runs a step for the container that asks. A later stage is also given the object made so far. */
export type Run = (container: Container, made?: unknown) => unknown;

/**
 * Ends a build. Generated code passes a copy of `hasDisposer` for each site, since looking for keys that are
 * not there is quick only in a place that sees one class.
 */
export type Last = (
  container: Container,
  made: unknown,
  probe?: (value: unknown) => boolean,
) => unknown;

/** What the `first` of an `either` gives to let the other step run. */
export const NOTHING = {};

/**
 * A service's plans, with every look-up done. The closure and code back ends know no rules, and
 * only run them. Any step but a constant may give a `Pending`.
 */
export type Step =
  | { kind: 'constant'; value: unknown }
  /** The library's own work. */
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
  /** Is shown the object made so far. */
  before?: Run | undefined;
  args: Step[];
  fn: Callable;
  isNew?: boolean;
  /** All that `fn` does is to set these properties, which with `checked` have to exist. */
  assigns?: { keys: PropertyKey[]; checked: boolean } | undefined;
  unusual?: ((result: unknown, container: Container, first: unknown) => boolean) | undefined;
  wait(values: unknown[]): unknown;
  handOver(result: unknown, values: unknown[]): unknown;
  next?: UserStep | Last | undefined;
}
