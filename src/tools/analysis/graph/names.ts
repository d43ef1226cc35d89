/**
 * Maps each class, token and string in the source to a name that a model's real resolver accepts.
 */

import { type Name, token } from '../../../core.js';
import { attempt } from '../../source/files.js';
import type { Code } from '../../source/scopes.js';
import { stringIn } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { tokenCall } from '../../source/types.js';
import { labelOf } from '../lists/report.js';
import { identityOf, sharedKeyOf } from '../survey/identity.js';
import { nameAt } from '../survey/registrations.js';

/**
 * The label for messages. A token created inside `register(…)` has no variable, so use its
 * description.
 */
const descriptionOf = (thing: Thing): string =>
  (!thing.name && stringIn(tokenCall(thing)?.node.arguments[0])) || labelOf(thing);

export class Names {
  readonly #symbols = new Map<Thing | string, symbol>();

  /**
   * The model's name for an expression. `undefined` if the source does not show which name it is.
   */
  at(code: Code | undefined): Name | undefined {
    return code && attempt(() => this.#nameOf(nameAt(code)));
  }

  #nameOf(thing: Thing | undefined): Name | undefined {
    if (!thing || thing.kind === 'string') return thing?.name || undefined;
    const shared = sharedKeyOf(thing);
    if (shared !== undefined) return Symbol.for(shared);
    const identity = identityOf(thing);
    if (!identity) return undefined;
    const symbol = this.#symbols.get(identity) ?? (token(descriptionOf(thing)) as symbol);
    this.#symbols.set(identity, symbol);
    return symbol;
  }
}
