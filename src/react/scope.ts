/** A component that owns a child resolver. */

import {
  createElement,
  type ReactElement,
  type ReactNode,
  Suspense,
  useContext,
  useEffect,
  useInsertionEffect,
  useLayoutEffect,
  useMemo,
  useState,
  useSyncExternalStore,
} from 'react';
import { checkFunction } from '../errors.js';
import { type CheckedPairs, checkPairs, NO_PAIRS, type Pairs } from '../pairs.js';
import type { Unchecked } from '../resolver/types/common.js';
import type { NoInference, Resolver } from '../resolver/types/typed.js';
import { useRerender } from './idle.js';
import type { Life } from './life.js';
import { Lives } from './lives.js';
import {
  neverNotify,
  type Provided,
  ProvidedContext,
  ServicesContext,
  useIsClient,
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

interface PartProps {
  life: Life;
  children?: ReactNode;
}

function useHold(life: Life | undefined): void {
  // This one spans the component's real life: StrictMode, Suspense and <Activity> neither repeat nor pause it.
  useInsertionEffect(() => life?.hold(), [life]);
  // This one ends later, in the turn in which the children clean up.
  useEffect(() => life?.hold(), [life]);
}

/** Stays mounted for as long as the children do, which may be after the `Scope` has gone on to another life. */
function Content({ life, children }: PartProps): ReactNode {
  useHold(life);
  return createElement(ServicesContext, { value: life.services }, children);
}

/** Is rendered only if the children suspend, which they may do on a promise of their own. */
function Fallback({ life, children }: PartProps): ReactNode {
  life.services.noteWait();
  return children;
}

/** With a boundary of its own, a new `Scope` commits before its children load, and so keeps its child. */
function boundary(life: Life, fallback: ReactNode, children: ReactNode): ReactNode {
  const content = createElement(Content, { key: life.key, life }, children);
  return createElement(
    Suspense,
    { fallback: createElement(Fallback, { life }, fallback) },
    content,
  );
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
  const { root, settings } = useContext(ProvidedContext) as Provided;
  const [lives] = useState(() => new Lives(settings));
  const [, rerender] = useRerender();
  const isClient = useIsClient();
  parent.requireLive('Scope');
  checkPairs('Scope', values);
  if (setup !== undefined) checkFunction('Scope', setup, 'setup');
  const inputs = { parent, values, setup, childType: (children as ReactElement | null)?.type };
  const life = lives.forRender(inputs, isClient);

  // React reads a store again when a slow render is complete, and begins anew if that has changed.
  function isAbandoned(): boolean {
    if (!life) return false;
    root.abandonIn(life, settings.abandonAfter * lives.patience);
    return !!life.services.abandonment;
  }
  useSyncExternalStore(neverNotify, isAbandoned, isAbandoned);
  useHold(life);
  useInsertionEffect(() => {
    lives.isMounted = true;
  }, [lives]);
  useLayoutEffect(() => {
    if (life) return;
    lives.afterCommit(inputs);
    rerender();
  });

  // The same element if nothing has changed, or React would discard server HTML that is not hydrated yet.
  return useMemo(
    () => (life ? boundary(life, fallback, children) : fallback),
    [life, fallback, children],
  );
}
