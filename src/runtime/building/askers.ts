/** Who is asking, when a service's own code calls the resolver. */

import { CONSUMER_NAME, printable } from '../../names.js';
import { CACHED_CONSUMER } from '../../planning/faults.js';
import { namesOf } from '../../registration/decorators.js';
import { Program } from '../compiling/program.js';
import { state } from '../state.js';
import { buildsAwaitedBy, Pending } from '../waiting/pending.js';
import { createAgent, decorates, type Frame, faultAt, type Origin } from './frames.js';
import type { Instance } from './instances.js';

/** The build whose code is running now. Compiled code makes its frames only when this asks. */
export function currentFrame(): Frame | undefined {
  const { current } = state;
  return current instanceof Program ? current.frameAt(current.at, 'running') : current;
}

/** The same build's `holder`, which takes no frame to find. */
export function currentHolder(): Instance | undefined {
  const { current } = state;
  return current instanceof Program ? current.holderAt(current.at) : current?.holder;
}

/**
 * The build that is waiting for the code which uses this view. If the view's own build has ended,
 * that is the one which was given the result, once its code is running.
 */
function buildBehind(view: Frame): Frame | undefined {
  let at: Frame | undefined = view;
  while (at && (at.kind === 'agent' || at.phase === 'done')) at = at.parent;
  return at === view || at?.phase === 'running' ? at : undefined;
}

/** The frame on whose behalf a call is made through a view or a lazy reference, or directly. */
export function askerOf(via?: Origin | Frame): Frame | undefined {
  const asker = currentFrame() ?? (via && 'phase' in via ? buildBehind(via) : undefined);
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
