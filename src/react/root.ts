/** The services of a provided resolver. */

import { type Place, SCOPES } from '../protocol.js';
import { Attempts } from './attempts.js';
import type { Life } from './life.js';
import { accessOf, Services } from './services.js';

/** React drops a new provider's state with a render that suspends, so its root waits here until it is committed. */
const uncommitted = new WeakMap<object, Root>();

/** One series for all providers, since nothing links a provider that React has dropped to its successor. */
const attempts = new Attempts();

const revisionOf = (resolver: unknown): unknown =>
  accessOf(resolver).revision ?? (resolver as { [SCOPES]?: Place })[SCOPES]?.open;

export class Root extends Services {
  /** After a `mock()` or a `replace()`, a new tree must not be given what an uncommitted one has read. */
  readonly revision: unknown = revisionOf(this.resolver);
  /** Until the tree is known to be in a client, its scopes get no timer: on a server nothing ever commits. */
  #untimed: Map<Life, number> | undefined = new Map();

  abandonIn(life: Life, milliseconds: number): void {
    if (this.#untimed) this.#untimed.set(life, milliseconds);
    else life.abandonIn(milliseconds);
  }

  noteClient(): void {
    for (const [life, milliseconds] of this.#untimed ?? []) life.abandonIn(milliseconds);
    this.#untimed = undefined;
  }

  override noteCommit(): void {
    if (this.attempt) uncommitted.delete(this.resolver as object);
    super.noteCommit();
  }
}

export function rootOf(resolver: object): Root {
  const known = uncommitted.get(resolver);
  if (known && !known.isDisposed && known.revision === revisionOf(resolver)) return known;
  const root = new Root(resolver, attempts.begin());
  uncommitted.set(resolver, root);
  return root;
}
