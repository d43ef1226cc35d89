/** What the components under one provider or `Scope` read. */

import { badArgument, misuse } from '../errors.js';
import { ACCESS, type Access } from '../protocol.js';
import { isFunction, peek } from '../values.js';
import { Answer } from './answer.js';
import type { Attempt } from './attempts.js';
import { Idle } from './idle.js';
import type { Life } from './life.js';

export function accessOf(resolver: unknown): Access {
  const access = peek(resolver, ACCESS);
  if (!isFunction(access)) throw badArgument('ResolverProvider', 'a resolver', resolver);
  return access.call(resolver) as Access;
}

export class Services {
  readonly resolver: unknown;
  readonly parent: Services | undefined;
  readonly #access: Access;
  readonly idle: Idle;
  /** The scopes directly below, whose new `Scope` components React has rendered but not committed. */
  readonly drafts: Set<Life> = new Set();
  readonly #answers = new Map<unknown, Answer>();
  /** Until React commits the render that made these services. */
  attempt: Attempt | undefined;
  /** A component here or further down has suspended before that commit. */
  hasWaited = false;
  /** The end of the disposal, if that began because React was too slow to commit. */
  abandonment: Promise<void> | undefined;

  constructor(resolver: unknown, attempt: Attempt, parent?: Services) {
    this.resolver = resolver;
    this.parent = parent;
    this.#access = accessOf(resolver);
    this.idle = parent?.idle ?? new Idle();
    this.attempt = attempt;
  }

  get isDisposed(): boolean {
    return this.#access.signal.aborted;
  }

  /** A render that is still using an abandoned scope is held up, since React will begin it again. */
  requireLive(caller: string): void {
    if (!this.isDisposed) return;
    for (let at: Services | undefined = this; at; at = at.parent) {
      // Not by use(), which would let the render go on once the disposal has ended.
      if (at.abandonment) throw at.abandonment;
    }
    const reason = 'needs a resolver that was disposed. Unmount the components first.';
    throw misuse(caller, undefined, reason, 'ERR_NOT_REGISTERED');
  }

  read(name: unknown): unknown {
    this.requireLive('useService');
    const known = this.#answers.get(name);
    if (!known || known.isStale) return this.#build(name, known).read();
    for (let at: Services | undefined = this; at?.attempt; at = at.parent)
      at.attempt.series.noteReturn(at.attempt);
    return known.read();
  }

  noteCommit(): void {
    this.attempt?.series.reset();
    this.attempt = undefined;
  }

  noteWait(): void {
    for (let at: Services | undefined = this; at?.attempt; at = at.parent) at.hasWaited = true;
  }

  #noteBuildEnd(): void {
    for (let at: Services | undefined = this; at?.attempt; at = at.parent)
      at.attempt.series.noteBuildEnd(at.attempt);
  }

  #build(name: unknown, failed: Answer | undefined): Answer {
    const answer = new Answer(this.#access, name, this.idle, failed);
    this.#answers.set(name, answer);
    if (answer.loading) {
      this.noteWait();
      answer.loading.then(() => this.#noteBuildEnd());
    }
    return answer;
  }
}
