/** A component that owns a child resolver. */

import {
  createElement,
  type ReactNode,
  Suspense,
  useContext,
  useEffect,
  useInsertionEffect,
  useState,
  useSyncExternalStore,
} from 'react';
import { checkFunction } from '../errors.js';
import { type CheckedPairs, checkPairs, NO_PAIRS, type Pairs } from '../pairs.js';
import type { Unchecked } from '../resolver/types/common.js';
import type { NoInference, Resolver } from '../resolver/types/typed.js';
import { type Inputs, isSame, Life } from './life.js';
import {
  neverNotify,
  ServicesContext,
  type Settings,
  SettingsContext,
  useServices,
} from './provider.js';

export interface ScopeProps<P extends Pairs = Pairs, Child = Resolver<Unchecked>> {
  /** What the child registers, as pairs of a name and a value. They are compared item by item. */
  values?: (P & NoInference<CheckedPairs<P>>) | undefined;
  /** Registers more in the child. Another function gives a new scope, so declare it outside the component. */
  setup?: ((scope: Child) => unknown) | undefined;
  /** Is shown while the children wait for a service. */
  fallback?: ReactNode;
  children?: ReactNode;
}

/**
 * The scopes of one `Scope` component. There are several while a transition renders the next, or while the
 * children of the last are hidden behind the fallback.
 */
class Lives {
  #lives: Life[] = [];
  /** Doubles when the very scope that was abandoned is rendered again, so that a slow transition ends. */
  patience = 1;

  lifeFor(inputs: Inputs, { report }: Settings): Life {
    const known = this.#lives.find((life) => isSame(life.inputs, inputs));
    if (known && !known.isOver) return known;
    this.patience = known?.services.abandonment ? this.patience * 2 : 1;
    const life = new Life(inputs, report);
    this.#lives = [...this.#lives.filter(({ isOver }) => !isOver), life];
    return life;
  }
}

function useHold(life: Life): void {
  // This one spans the component's real life: StrictMode, Suspense and <Activity> neither repeat nor pause it.
  useInsertionEffect(() => life.hold(), [life]);
  // This one ends later, in the turn in which the children clean up.
  useEffect(() => life.hold(), [life]);
}

/** Stays mounted for as long as the children do, which may be after the `Scope` has gone on to another life. */
function Content({ life, children }: { life: Life; children?: ReactNode }): ReactNode {
  useHold(life);
  return createElement(ServicesContext, { value: life.services }, children);
}

/** Gives its children a child resolver, which is disposed once they have unmounted. */
export function Scope<const P extends Pairs = [], Child = Resolver<Unchecked>>(
  props: ScopeProps<P, Child>,
): ReactNode;
export function Scope({
  values = NO_PAIRS as never,
  setup,
  fallback,
  children,
}: ScopeProps): ReactNode {
  const parent = useServices('Scope');
  const settings = useContext(SettingsContext) as Settings;
  const [lives] = useState(() => new Lives());
  parent.requireLive('Scope');
  checkPairs('Scope', values);
  if (setup !== undefined) checkFunction('Scope', setup, 'setup');
  const life = lives.lifeFor({ parent, values, setup }, settings);

  // React reads a store again when a slow render is complete, and begins anew if that has changed.
  function isAbandoned(): boolean {
    settings.root.abandonIn(life, settings.abandonAfter * lives.patience);
    return !!life.services.abandonment;
  }
  useSyncExternalStore(neverNotify, isAbandoned, isAbandoned);
  useHold(life);
  useInsertionEffect(() => {
    life.report = settings.report;
  });

  // With a boundary of its own, a new Scope commits before its children load, and so keeps its child.
  const content = createElement(Content, { key: life.key, life }, children);
  return createElement(Suspense, { fallback }, content);
}
