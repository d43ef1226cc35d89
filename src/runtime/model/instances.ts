import { nextOrder } from '../../registration/clock.js';
import type { Registration } from '../../registration/records.js';
import { interceptorsFor } from '../../registration/settings.js';
import type { HookArgs } from '../members.js';
import type { Container } from './container.js';
import type { Frame } from './frames.js';
import { lifecycleOf } from './lifecycle.js';

/** An instance that the resolver remembers: a cached one, or one that it has hooks to run for. */
export class Instance {
  declare container: Container;
  declare registration: Registration;
  /** Taken when its build begins, and again when it is ready, so that it then comes after all that it needed. */
  serial = nextOrder();
  ready = false;
  value: unknown;
  /** The build under way. Compiled code builds without one, for as long as nothing needs it. */
  frame: Frame | undefined;
  /** What its build met in the same container. A registration stands for a lazy reference. */
  needs: Need[] | undefined;
  /** What it has asked for since. */
  lateNeeds: Set<Need> | undefined;
  /** The arguments of hooks that a config gave some. */
  hookArgs: HookArgs | undefined;
  /** It is `owned` while its lifecycle has something to run for it. */
  status: 'free' | 'owned' | 'disposed' = 'free';

  constructor(container: Container, registration: Registration) {
    this.container = container;
    this.registration = registration;
    this.claim = this.lender = undefined;
  }
}

export type Need = Instance | Registration;

declare module '../../registration/records.js' {
  interface Registration {
    /** A singleton's instance. */
    cached: Instance | undefined;
    /** What was given to `instance()`, if anything may have to be done for it. */
    given: Instance | undefined;
    /** Where each container keeps its instance of a scoped service; -1 until one is built. */
    slot: number;
  }
}

export function makeReady(instance: Instance, value: unknown): Instance {
  instance.serial = nextOrder();
  instance.ready = true;
  instance.value = value;
  return instance;
}

/** Whether a registration is a value that is handed out as it is, and so needs no build. */
export const isPlainValue = ({ provider, hooks, owner, name }: Registration): boolean =>
  provider.kind === 'value' && !hooks?.init && !interceptorsFor(owner, name);

export function readCache(home: Container, registration: Registration): Instance | undefined {
  if (registration.lifetime === 'singleton') return registration.cached;
  return registration.slot < 0 ? undefined : home.scoped?.[registration.slot];
}

export function writeCache(
  home: Container,
  registration: Registration,
  instance: Instance | undefined,
): void {
  if (registration.lifetime === 'singleton') registration.cached = instance;
  else if (registration.lifetime === 'scoped') {
    if (registration.slot < 0) registration.slot = home.options.slots++;
    // Sized for the usual few, since growing an empty array costs more than the rest of a child.
    home.scoped ??= [undefined, undefined, undefined, undefined];
    home.scoped[registration.slot] = instance;
  }
}

/** Takes a failed build out of the cache, unless a newer one has taken its place. */
export function dropFromCache(instance: Instance): void {
  const { container, registration } = instance;
  if (readCache(container, registration) === instance)
    writeCache(container, registration, undefined);
}

/** Notes that `holder` uses `need`, for the order of disposal. That order ends at a container. */
export function addNeed(holder: Instance | undefined, need: Need | undefined): void {
  if (!holder || !need) return;
  const isLazy = 'provider' in need;
  if (!isLazy && need.container !== holder.container) return;
  if (holder.ready) {
    if (holder.lateNeeds?.has(need)) return;
    holder.lateNeeds = (holder.lateNeeds ?? new Set()).add(need);
  } else if (holder.needs) holder.needs.push(need);
  else holder.needs = [need];
  if (isLazy || holder.ready) lifecycleOf(holder.container).inAgeOrder = false;
}
