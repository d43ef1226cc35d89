/** Decides which missing classes `wire --add` registers, where, and with which lifetime. */

import { distinct } from '../../source/collections.js';
import { decoratorsOf } from '../../source/decorators.js';
import { isOwnSource } from '../../source/files.js';
import { ownThingAt } from '../../source/own.js';
import { type Project, placeOf } from '../../source/project.js';
import { type Code, enclosing } from '../../source/scopes.js';
import { isClassNode, isFunctionNode, offsetOf } from '../../source/syntax.js';
import { type Thing, thingAt } from '../../source/things.js';
import { named } from '../../source/types.js';
import { oldBindingsNear } from '../old-containers/lifetimes.js';
import type { OldBinding } from '../old-containers/model.js';
import { mayBeCaught } from '../survey/catching.js';
import type { Receiver } from '../survey/receivers.js';
import type { Registration } from '../survey/registrations.js';
import { type Resolvers, resolversOf, rootsOf } from '../survey/resolvers.js';
import { alwaysRuns } from '../survey/running.js';
import type { Survey } from '../survey/survey.js';
import type { Call } from '../survey/uses.js';
import { Decider } from './lists.js';

type Lifetime = NonNullable<Registration['addition']>['lifetime'];

/**
 * Whether `--add` may register a class: it is the user's own, concrete, and has a public
 * constructor.
 */
export function isAddable({ code }: Thing): boolean {
  if (!code || !isClassNode(code.node) || !isOwnSource(code.scope.file.path)) return false;
  const { abstract, declare, body } = code.node;
  const isHidden = body.body.some(
    (each) =>
      each.type === 'MethodDefinition' &&
      each.kind === 'constructor' &&
      /^pr/.test(each.accessibility ?? ''),
  );
  return !abstract && !declare && !isHidden;
}

const isConditional = (receiver: Receiver, seen = new Set<Receiver>()): boolean =>
  !seen.has(receiver) &&
  (!!receiver.isConditional ||
    [...receiver.sources].some((each) => isConditional(each, seen.add(receiver))));

const functionOf = (code: Code | undefined): unknown =>
  code && enclosing(code.scope, isFunctionNode);

export interface AddOptions {
  singletons: boolean;
  /**
   * Explains why the class cannot be imported or referred to at the registration `after`, if so.
   */
  obstacleToNaming(name: Thing, after: Registration): string | undefined;
}

export class Adder {
  /** For each missing class that was not added, the reason. */
  readonly obstacles = new Map<Thing, string>();
  /**
   * A class that was considered for adding has decorators or bindings of tsyringe or InversifyJS.
   */
  hasMetOldContainer = false;
  readonly #project: Project;
  readonly #survey: Survey;
  readonly #resolvers: Resolvers;
  readonly #options: AddOptions;
  /** For each resolver, the last registration that always runs when the resolver is created. */
  readonly #lastOn = new Map<Receiver, Registration>();
  #oldBindingsOf: ((type: Thing) => OldBinding[]) | undefined;

  constructor(project: Project, survey: Survey, resolvers: Resolvers, options: AddOptions) {
    this.#project = project;
    this.#survey = survey;
    this.#resolvers = resolvers;
    this.#options = options;
  }

  /**
   * Returns new registrations for the missing dependencies of `own`, and for their dependencies in
   * turn.
   */
  additionsFor(own: Registration[]): Registration[] {
    for (const each of own) {
      const { receiver, first } = each;
      if (alwaysRuns(first, receiver.at) && functionOf(first) === functionOf(receiver.at))
        this.#lastOn.set(receiver, each);
    }
    // Handle root resolvers first, so that a class which both need is not added only to the child.
    const all = own.toSorted((a, b) => Number(!!a.receiver.parent) - Number(!!b.receiver.parent));
    for (const needer of all) {
      for (const { name, isNew } of new Decider(needer, this.#resolvers, this.#survey).decide()
        .needs) {
        const isThere = this.#resolvers
          .targetsOf(needer)
          .every((each) => this.#resolvers.supplies(each, name));
        if (isThere || !isAddable(name)) continue;
        const addition = this.#additionOf(name, needer, isNew);
        if (typeof addition === 'string') this.obstacles.set(name, addition);
        else {
          all.push(addition);
          // Until `refresh()`, only the new name counts and not its types, so that the result does
          // not depend on the order of the classes.
          this.#resolvers.add(addition);
        }
      }
    }
    this.#resolvers.refresh();
    return all.slice(own.length);
  }

  #anchorFor(needer: Registration): Registration | undefined {
    const own = needer.addition?.after ?? needer;
    const runs = alwaysRuns(own.first, own.receiver.at) && !isConditional(own.receiver);
    const [root, other] = rootsOf(own.receiver);
    if (runs && resolversOf(own.receiver).every(({ parent }) => !parent)) return own;
    return (root && !other && this.#lastOn.get(root)) || (runs ? own : undefined);
  }

  /** The new registration for `name`, or the reason why it cannot be added. */
  #additionOf(name: Thing, needer: Registration, isNew: boolean): Registration | string {
    if (this.#resolvers.hasTrait(needer, 'open'))
      return `not all that registers on this resolver can be seen${this.#lossFor(needer)}`;
    const after = this.#anchorFor(needer);
    if (!after) return 'it is needed only under a condition';
    if (resolversOf(after.receiver).some((each) => this.#resolvers.supplies(each, name)))
      return 'another resolver that uses this module has it already';
    if (!isNew && this.#mayBeLeftOut(name))
      return 'something else takes it only if it is registered';
    const lifetime = this.#lifetimeOf(name);
    if (typeof lifetime !== 'string') return lifetime.doubt;
    const { receiver, first, last } = after;
    const addition: Registration = {
      name,
      role: 'provider',
      maker: named(name),
      receiver,
      first,
      last,
      tags: [],
      properties: [],
      addition: { after, lifetime },
    };
    return this.#options.obstacleToNaming(name, after) ?? addition;
  }

  /**
   * Whether the program checks if the class is registered, so that adding it would change
   * behaviour.
   */
  #mayBeLeftOut(name: Thing): boolean {
    const { calls, uses } = this.#survey;
    const isTried = ({ method, args: [first], at }: Call): boolean =>
      method.startsWith('resolve') &&
      !!first &&
      ownThingAt(first) === name &&
      mayBeCaught(at, this.#survey);
    return calls.probed.has(name) || uses.calls.some(isTried);
  }

  /** Describes where we lost track of a registration's resolver, in parentheses for a message. */
  #lossFor({ receiver }: Registration): string {
    const roots = rootsOf(receiver);
    const loss = this.#survey.uses.losses.find((each) =>
      rootsOf(each.receiver).some((root) => root.isAny || roots.includes(root)),
    );
    const [unread] = this.#survey.unread.values();
    const why = loss
      ? `${placeOf(loss.at.scope.file, offsetOf(loss.at.node))}: ${loss.why}`
      : unread;
    return why ? ` (${why})` : '';
  }

  #lifetimeOf(type: Thing): Lifetime | { doubt: string } {
    this.#oldBindingsOf ??= oldBindingsNear(this.#project, [...this.#survey.ownFiles]);
    const all = this.#oldBindingsOf(type);
    const decorators = decoratorsOf(type.code as Code);
    this.hasMetOldContainer ||= !!all.length || decorators.some(({ library }) => library);
    const own = all.filter(({ name }) => name === type);
    const [first] = own.length ? own : all;
    // A binding without a name, as in a loop, could be for any class. `--singletons` overrules it.
    if (first && (first.name || !this.#options.singletons)) {
      const [lifetime, other] = distinct(
        (own.length ? own : all).map((each) => each.doubt ?? each.arms[0] ?? each.lifetime),
      );
      const isStated = typeof lifetime === 'string' && lifetime !== 'request' && !other;
      if (isStated && (own.length || lifetime === 'transient')) return lifetime;
      return {
        doubt: `its lifetime at ${placeOf(first.at.scope.file, first.at.node.start)} is not plain to see`,
      };
    }
    const [scope] = decorators.find(({ name }) => name === 'injectable')?.args ?? [];
    const stated = decorators.some(({ name }) => name === 'singleton')
      ? 'Singleton'
      : scope && thingAt(scope)?.name;
    if (stated === 'Singleton' || stated === 'Transient')
      return stated === 'Singleton' ? 'singleton' : 'transient';
    const strange = decorators.find(
      ({ name, args }) => name !== 'injectable' || (args.length && stated),
    );
    const isLeftToUser = this.#options.singletons && !strange?.args.length;
    if (strange && !isLeftToUser) return { doubt: `@${strange.name} may give it a lifetime` };
    return this.#options.singletons ? 'singleton' : 'transient';
  }
}
