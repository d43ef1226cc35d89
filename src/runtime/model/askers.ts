/** Who is asking, when a service's own code calls the resolver. */

import { CONSUMER_NAME, printable } from '../../names.js';
import { CACHED_CONSUMER } from '../../planning/faults.js';
import { namesOf } from '../../registration/decorators.js';
import { state } from '../state.js';
import { createAgent, decorates, Frame, faultAt, type Origin } from './frames.js';
import type { Instance } from './instances.js';
import { buildsAwaitedBy, Pending } from './pending.js';

/** Code that runs builds without frames, and makes them when it is asked. */
export interface Frameless {
  currentFrame(): Frame | undefined;
  currentHolder(): Instance | undefined;
}

/** Is told when a build, or the start hook of an instance, begins and ends. */
export interface Profiler {
  begin(subject: Frame | Instance): void;
  end(subject: Frame | Instance): void;
  /** `asker` waits for a build that is under way. */
  wait(asker: Frame | undefined, target: Frame): void;
}

declare module '../state.js' {
  interface State {
    /** The build or compiled program whose code is running. It tells a nested call who asks. */
    current: Frame | Frameless | undefined;
    /** Set while `profile()` runs. Nothing is compiled then. */
    profiler: Profiler | undefined;
  }
}

/** The build whose code is running now. */
export function currentFrame(): Frame | undefined {
  const { current } = state;
  return current instanceof Frame ? current : current?.currentFrame();
}

/** The same build's `holder`, which takes no frame to find. */
export function currentHolder(): Instance | undefined {
  const { current } = state;
  return current instanceof Frame ? current.holder : current?.currentHolder();
}

/**
 * The build that is waiting for the code which uses this view. If the view's own build has ended,
 * that is the one which was given the result, once its code is running.
 */
export function buildBehind(view: Frame): Frame | undefined {
  let at: Frame | undefined = view;
  while (at && (at.kind === 'agent' || at.doing === 'done')) at = at.parent;
  return at === view || at?.doing === 'running' ? at : undefined;
}

/** The frame on whose behalf a call is made through a view or a lazy reference, or directly. */
export function askerOf(via?: Origin | Frame): Frame | undefined {
  const asker = currentFrame() ?? (via && 'doing' in via ? buildBehind(via) : undefined);
  return via && via !== asker ? createAgent(via, via.holder, asker) : asker;
}

/** The value for a caller who cannot wait. */
export function requireReady<T>(value: T | Pending, via?: Origin): T {
  if (!(value instanceof Pending)) return value;
  const reason = 'it is async and not ready. Use resolveAsync(), or eager() and await start().';
  const awaited = namesOf(buildsAwaitedBy(value).map((frame) => frame.registration));
  throw faultAt(askerOf(via), { code: 'ERR_ASYNC', reason }, ...awaited);
}

const isAlias = ({ kind, registration }: Frame): boolean =>
  kind !== 'agent' && registration.provider.kind === 'ref';

/** What `$consumer` gives to `asker`: the name of the service that it is being built for. */
export function consumerOf(asker: Frame | undefined): string | undefined {
  let at = asker;
  while (at && isAlias(at)) at = at.parent;
  if (at && at.registration.lifetime !== 'transient')
    throw faultAt(asker, CACHED_CONSUMER, CONSUMER_NAME);
  while (at?.parent && (isAlias(at.parent) || decorates(at.parent, at.registration)))
    at = at.parent;
  return at?.parent && printable(at.parent.registration.name);
}
