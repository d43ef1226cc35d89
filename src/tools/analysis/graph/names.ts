/** Gives each class, token and string of the source a name that a real resolver takes. */

import { type Name, token } from '../../../core.js';
import { attempt } from '../../source/files.js';
import type { Code } from '../../source/scopes.js';
import { stringIn } from '../../source/syntax.js';
import type { Thing } from '../../source/things.js';
import { tokenCall } from '../../source/types.js';
import { labelOf } from '../lists/report.js';
import { identityOf, sharedKeyOf } from '../survey/identity.js';
import { nameAt } from '../survey/registrations.js';

/** A token that is made in its registration has no variable to be called by. */
const descriptionOf = (thing: Thing): string =>
  (!thing.name && stringIn(tokenCall(thing)?.node.arguments[0])) || labelOf(thing);

export class Names {
  readonly #symbols = new Map<Thing | string, symbol>();

  /** The name that an expression gives, if the source shows which one that is. */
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
