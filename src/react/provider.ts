/** The top of a tree: the caller's resolver, and the settings for the scopes below. */

import {
  type Context,
  createContext,
  createElement,
  type ReactNode,
  useContext,
  useMemo,
  useSyncExternalStore,
} from 'react';
import { badArgument, checkFunction, misuse } from '../errors.js';
import type { AnyResolver } from '../resolver/types/common.js';
import type { Life, Report } from './life.js';
import { Services } from './services.js';

export interface ResolverProviderProps {
  /** The caller owns it, and disposes it. */
  resolver: AnyResolver;
  /** Is given what a scope's disposal fails with. The default is `reportError`. */
  onError?: ((error: unknown) => void) | undefined;
  /** How many milliseconds React has to commit a scope that it has rendered. The default is 10,000. */
  abandonAfter?: number | undefined;
  children?: ReactNode;
}

/** A provided resolver. It outlasts the provider's state, which React drops with a render that suspends. */
class Root extends Services {
  /** Until the tree is known to be in a client, its scopes get no timer: on a server nothing ever commits. */
  #untimed: Map<Life, number> | undefined = new Map();

  abandonIn(life: Life, milliseconds: number): void {
    if (this.#untimed) this.#untimed.set(life, milliseconds);
    else life.abandonIn(milliseconds);
  }

  /** As a store's snapshot, this is read only in a client: in a render, or once hydration has committed. */
  readonly noteClient = (): null => {
    for (const [life, milliseconds] of this.#untimed ?? []) life.abandonIn(milliseconds);
    this.#untimed = undefined;
    return null;
  };
}

export interface Settings {
  root: Root;
  report: Report;
  abandonAfter: number;
}

export const ServicesContext: Context<Services | null> = createContext<Services | null>(null);
export const SettingsContext: Context<Settings | null> = createContext<Settings | null>(null);

/** For `useSyncExternalStore`, where only the moments at which React reads the snapshot matter. */
export const neverNotify = (): (() => void) => () => {};

const roots = new WeakMap<object, Root>();

function rootOf(resolver: object): Root {
  const known = roots.get(resolver);
  if (known && !known.isDisposed) return known;
  const root = new Root(resolver);
  roots.set(resolver, root);
  return root;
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

/** Gives a resolver to the components below. */
export function ResolverProvider({
  resolver,
  onError = reportUncaught,
  abandonAfter = 10_000,
  children,
}: ResolverProviderProps): ReactNode {
  checkFunction('ResolverProvider', onError, 'onError');
  if (typeof abandonAfter !== 'number' || !(abandonAfter > 0))
    throw badArgument('ResolverProvider', 'milliseconds as abandonAfter', abandonAfter);
  const root = useMemo(() => rootOf(resolver), [resolver]);
  useSyncExternalStore(neverNotify, root.noteClient, () => null);
  const settings = useMemo(
    () => ({ root, report: onError, abandonAfter }),
    [root, onError, abandonAfter],
  );
  const services = createElement(ServicesContext, { value: root }, children);
  return createElement(SettingsContext, { value: settings }, services);
}
