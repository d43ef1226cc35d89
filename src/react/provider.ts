/** The top of a tree: the caller's resolver, and the settings for the scopes below. */

import {
  type Context,
  createContext,
  createElement,
  type ReactNode,
  useContext,
  useInsertionEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
  useSyncExternalStore,
  version,
} from 'react';
import { badArgument, checkFunction, misuse } from '../errors.js';
import type { AnyResolver } from '../resolver/types/common.js';
import { IdleWatch, useRerender } from './idle.js';
import type { Report, Settings } from './life.js';
import { type Root, rootOf } from './root.js';
import type { Services } from './services.js';

export interface ResolverProviderProps {
  /** The caller owns it, and disposes it. */
  resolver: AnyResolver;
  /** Is given what a scope's disposal fails with. The default is `reportError`. */
  onError?: ((error: unknown) => void) | undefined;
  /** How many milliseconds React has to commit a scope that it has rendered. The default is 10,000. */
  abandonAfter?: number | undefined;
  children?: ReactNode;
}

export interface Provided {
  root: Root;
  settings: Settings;
}

export const ServicesContext: Context<Services | null> = createContext<Services | null>(null);
export const ProvidedContext: Context<Provided | null> = createContext<Provided | null>(null);

/** For `useSyncExternalStore`, where only the moments at which React reads the snapshot matter. */
export const neverNotify = (): (() => void) => () => {};

/** False on a server and during hydration. The snapshot never changes, so hydration causes no second render. */
export function useIsClient(): boolean {
  let isClient = false;
  function snapshot(): null {
    isClient = true;
    return null;
  }
  useSyncExternalStore(neverNotify, snapshot, () => null);
  return isClient;
}

function reportUncaught(error: unknown): void {
  const { reportError = console.error } = globalThis as { reportError?: Report };
  reportError(error);
}

export function useServices(caller: string): Services {
  const services = useContext(ServicesContext);
  if (services) return services;
  const reason = 'has no resolver. Put <ResolverProvider resolver={app}> above this component.';
  throw misuse(caller, undefined, reason);
}

/**
 * Whether the children must wait until the provider has committed. That ends the loop of a component which makes
 * the resolver while it renders: once committed, the component keeps its resolver when the children suspend.
 */
function useCommitFirst(root: Root, isClient: boolean): boolean {
  const [, rerender] = useRerender();
  const lost = root.attempt?.lost ?? 0;
  const isMounted = useRef(false);
  // Mounted children would lose their state, and one build in vain may be that of a page which the user has left.
  const mustCommit = isClient && lost > (isMounted.current ? 1 : 0);
  // Hydration must render what the server did. React recovers from this error by rendering in the client.
  if (!isClient && lost > 1 && 'document' in globalThis) {
    const reason = 'gets a new resolver in each try to hydrate. Make it outside the component.';
    throw misuse('ResolverProvider', undefined, reason);
  }
  useLayoutEffect(() => {
    isMounted.current = true;
    if (mustCommit) rerender();
  });
  return mustCommit;
}

/** Gives a resolver to the components below. */
export function ResolverProvider({
  resolver,
  onError = reportUncaught,
  abandonAfter = 10_000,
  children,
}: ResolverProviderProps): ReactNode {
  if (Number.parseInt(version, 10) < 19)
    throw misuse('ResolverProvider', undefined, `needs React 19.2 or later, not ${version}.`);
  checkFunction('ResolverProvider', onError, 'onError');
  if (typeof abandonAfter !== 'number' || !(abandonAfter > 0))
    throw badArgument('ResolverProvider', 'milliseconds as abandonAfter', abandonAfter);
  const root = useMemo(() => rootOf(resolver), [resolver]);
  const [settings] = useState<Settings>({ report: onError, abandonAfter });
  // At once, since the scopes of this very render need it.
  settings.abandonAfter = abandonAfter;
  const provided = useMemo(() => ({ root, settings }), [root, settings]);
  const isClient = useIsClient();
  const mustCommit = useCommitFirst(root, isClient);
  if (isClient) root.noteClient();
  useInsertionEffect(() => {
    settings.report = onError;
    root.noteClient();
    root.noteCommit();
  });
  const services = createElement(ServicesContext, { value: root }, mustCommit ? null : children);
  const watch = createElement(IdleWatch, { idle: root.idle });
  return createElement(ProvidedContext, { value: provided }, services, watch);
}
