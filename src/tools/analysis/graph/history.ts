/**
 * Lists the calls that change a resolver, such as `register` and `decorate`, in order. Tests are
 * ignored.
 */

import { groupBy } from '../../source/collections.js';
import { methodOf, type Node, offsetOf } from '../../source/syntax.js';
import { bodyOf } from '../survey/functions.js';
import type { Receiver } from '../survey/receivers.js';
import type { Registration } from '../survey/registrations.js';
import { alwaysRuns, isEntered } from '../survey/running.js';
import type { Survey } from '../survey/survey.js';
import type { Call, Passage, Use } from '../survey/uses.js';

/** A call that changes a resolver, such as `register(Db)` or `autowired()`. */
export interface Change extends Call {
  registration?: Registration;
  /** The change certainly happens to this resolver whenever its file or function runs. */
  isSure: boolean;
  /**
   * The file or function that makes the change. `undefined` if that is the code that creates the
   * resolver, or a function to which that code passes the resolver.
   */
  place: Node | undefined;
}

type Event = Omit<Change, 'isSure' | 'place'> | Passage;

const CHANGES =
  /^(merge|unregister|decorate|autowired|setNameTransformer|setDefaultFactory|intercept|dispose|disposeAsync)$/;

function eventOf(registration: Registration): Event {
  const { receiver, first: at } = registration;
  const args = at.node.arguments.map((node) => ({ node, scope: at.scope }));
  return { receiver, at, method: methodOf(at.node), args, registration };
}

export class History {
  readonly #survey: Survey;
  readonly #events: Map<Receiver, Event[]>;
  readonly #fetches: Map<Receiver, Use[]>;

  constructor(survey: Survey) {
    const { calls, passages, fetches } = survey.uses;
    const events: Event[] = [
      ...survey.calls.registrations.map(eventOf),
      ...calls.filter(({ method }) => CHANGES.test(method)),
      ...passages,
    ];
    const inOrder = survey.tests
      .without(events)
      .sort((a, b) => offsetOf(a.at.node) - offsetOf(b.at.node));
    this.#survey = survey;
    this.#events = groupBy(inOrder, ({ receiver }) => receiver);
    this.#fetches = groupBy(survey.tests.without(fetches), ({ receiver }) => receiver);
  }

  of(resolver: Receiver): Change[] {
    return this.#changesOf(resolver, true, undefined, []);
  }

  /**
   * Whether all code that uses `receiver` gets the same resolver. That is not so if a function
   * creates it and is called twice, or if it is a parameter that is passed several resolvers.
   */
  #isOne(receiver: Receiver): boolean {
    const isMadeByFunction = !!receiver.at && bodyOf(receiver.at.scope).type !== 'Program';
    const fetches = this.#fetches.get(receiver) ?? [];
    const sources = this.#survey.tests.without([...receiver.sources]);
    return sources.length < 2 && !(isMadeByFunction && fetches.length > 1);
  }

  /** `path` holds the receivers that have been followed so far, to stop at a recursive function. */
  #changesOf(
    receiver: Receiver,
    isSure: boolean,
    place: Node | undefined,
    path: Receiver[],
  ): Change[] {
    if (path.includes(receiver)) return [];
    const home = receiver.at && bodyOf(receiver.at.scope);
    const byBody = groupBy(this.#events.get(receiver) ?? [], ({ at }) => bodyOf(at.scope));
    const bodies = [...byBody].sort(([a], [b]) => Number(b === home) - Number(a === home));
    return bodies.flatMap(([body, events]) => {
      const { scope } = (events[0] as Event).at;
      const isHome = body === home;
      const runs = isHome || (this.#isOne(receiver) && isEntered(scope, this.#survey));
      const where = isHome ? place : body;
      return events.flatMap((event) => {
        const happens = isSure && runs && alwaysRuns(event.at, isHome ? receiver.at : undefined);
        return 'inner' in event
          ? this.#changesOf(event.inner, happens, where, [...path, receiver])
          : { ...event, isSure: happens, place: where };
      });
    });
  }
}
