/** Where a chain such as `register('a').as(A).asSingleton()` stands, and which step may come next. */

import { misuse } from '../errors.js';
import { listSources } from '../registration/lists.js';
import type { Source } from '../registration/records.js';
import { checkHook, commitOnValue, isTransaction, notOnTransaction } from '../rules.js';
import type { Callable } from '../values.js';
import type { Writable } from '../writable.js';
import { type Container, put } from './container.js';
import { type Hook, Registration, type Slot } from './registration.js';

/** The open registration, as the steps of the chain may write it. */
type Draft = Writable<Registration, Exclude<keyof Registration, 'cached' | 'isIn' | 'underWay'>>;

export const hasType = ({ type }: Registration): unknown => type;

const takesHooks = ({ type, given }: Registration): unknown => type ?? given;

/** Returns the open registration. Throws if there is none, or if `step` does not fit it. */
export function openFor(
  { open }: Container,
  step: string,
  fits: (open: Registration) => unknown = Boolean,
): Draft {
  if (open && fits(open)) return open;
  throw misuse(
    step,
    open?.name,
    'does not fit here in the chain. Check the steps before it.',
    'ERR_CHAIN_ORDER',
  );
}

export function openForHook(container: Container, step: string, hook: Hook | false): Draft {
  const registration = openFor(container, step, takesHooks);
  checkHook(step, hook, registration.name);
  return registration;
}

export function openForCommitHook(container: Container, step: string, hook: Hook): Draft {
  const registration = openForHook(container, step, hook);
  if (registration.given) throw commitOnValue(step, registration.name);
  return registration;
}

export function refuseTransaction({ open }: Container, step: string): void {
  if (open && isTransaction(open)) throw notOnTransaction(step, open.name);
}

/** Registers a service, and makes it the one that the next step is about. */
export function open(
  container: Writable<Container, 'open' | 'slot'>,
  registration: Registration,
): void {
  put(registration);
  container.open = registration;
  container.slot = undefined;
}

/** Says what the open name stands for. This makes a new registration, which keeps only the tags of the old one. */
export function provide(
  container: Container,
  step: string,
  provider: Registration['provider'],
  type?: Callable,
  list?: unknown,
): Draft {
  const { name, tags } = openFor(container, step);
  const registration: Draft = new Registration(name, container, tags);
  registration.provider = provider;
  registration.type = type;
  registration.params = listSources(step, list, name)?.map((source) => ({ source }));
  if (type && !list)
    registration.unlisted =
      type.$inject || Array.isArray(type.inject) ? 'annotated' : type.length > 0;
  open(container, registration);
  return registration;
}

/** Adds a slot to the open registration's `params` or `props`, for the next step to fill. */
export function openSlot(
  container: Writable<Container, 'slot'>,
  slots: readonly Slot[] | undefined,
  slot: Slot,
): void {
  container.slot = slot;
  (slots as Slot[]).push(slot);
}

export function fill(container: Container, step: string, source: Source): void {
  openFor(container, step, () => container.slot);
  (container.slot as Writable<Slot, 'source'>).source = source;
}
