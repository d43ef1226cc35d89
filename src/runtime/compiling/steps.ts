import type { Callable } from '../../values.js';
import type { Container, Run } from '../model.js';

/**
 * A hot name's plans, with every look-up done. Steps hold no wiring rules: the closure and code
 * back ends only have to run them. A step that is needed twice is shared, not copied.
 */
export type Step =
  | { kind: 'constant'; value: unknown }
  | { kind: 'new'; type: Callable; args: Step[] }
  | { kind: 'call'; fn: Callable; args: Step[] }
  /** Lets `fn` look at the asking scope, and decide whether to run `inner`. */
  | { kind: 'scope'; fn: (container: Container, inner: Run) => unknown; inner: Step }
  /** Shows what `inner` gives to `fn`, which may be skipped if it has none of the `keys`. */
  | {
      kind: 'watch';
      keys: PropertyKey[] | undefined;
      fn: (container: Container, value: unknown) => void;
      inner: Step;
    }
  | Assign;

/** Sets properties on what `args[0]` gives, to what the other args give. */
export interface Assign {
  kind: 'assign';
  keys: PropertyKey[];
  args: Step[];
  /** The properties have to exist. */
  checked: boolean;
  /** Does the same the long way, errors included. */
  fn: Callable;
}
