/**
 * A `Program` holds a `Model` for each resolver outside tests. It also knows what the models leave
 * out, such as registrations in scopes, or in code that cannot be followed.
 */

import type { Name } from '../../../core.js';
import { addTo, distinct, guarded, memoized } from '../../source/collections.js';
import { ADAPTERS } from '../survey/library.js';
import type { Receiver } from '../survey/receivers.js';
import { lineOf, resolversOf } from '../survey/resolvers.js';
import { comesAfter } from '../survey/running.js';
import type { Survey } from '../survey/survey.js';
import { type Call, hiddenBy, type Loss, UNNAMED } from '../survey/uses.js';
import { type Change, History } from './history.js';
import { Model, namesAService } from './model.js';
import { Names } from './names.js';

/** The names that are registered in the scopes below a resolver. */
interface Below {
  names: Set<Name | undefined>;
  /** The scopes may also register names that we cannot see. */
  isOpen: boolean;
}

/**
 * The models that a receiver may refer to. With `mayBeBelow`, it may also be a scope of one of
 * them.
 */
interface Candidates {
  models: Model[];
  mayBeBelow: boolean;
}

/**
 * Finds resolvers that get registrations after `dispose()`. Disposal empties a resolver, so one
 * model cannot describe it both before and after.
 */
function refills(changes: Change[]): Loss[] {
  const disposals = changes.filter(({ method }) => method.startsWith('dispose'));
  const isRefilled = ({ at }: Change): boolean =>
    changes.some(({ registration, at: later }) => registration && comesAfter(later, at));
  const why = 'it is filled again after this';
  return disposals
    .filter(isRefilled)
    .map(({ receiver, at }) => ({ receiver, at, why, hides: 'everything' }));
}

export class Program {
  readonly survey: Survey;
  readonly names = new Names();
  readonly calls: Call[];
  /** The models of the resolvers that can be checked. */
  readonly models: Model[];
  /** The places where we lose track of one of the program's resolvers. */
  readonly losses: Loss[];
  readonly #resolvers: Receiver[];
  readonly #roots: Receiver[];
  readonly #forks: Receiver[];
  /**
   * An imported package depends on fluent-di. It could register on the default resolver or on a
   * request's scope without being passed either.
   */
  readonly #hasAddOns: boolean;
  readonly #changesOf: (resolver: Receiver) => Change[];
  /** The key `undefined` holds the losses that could concern any resolver. */
  readonly #lossesByResolver = new Map<Receiver | undefined, Loss[]>();
  /**
   * The changes whose resolver is unknown, such as those made through an injected `'$resolver'`.
   */
  readonly #changesOfAny: Change[];

  constructor(survey: Survey) {
    const { tests, uses, receivers } = survey;
    const history = new History(survey);
    this.survey = survey;
    this.#hasAddOns = survey.neighbours.importUserOf('fluent-di');
    this.calls = tests.without(uses.calls);
    this.#changesOf = memoized((resolver: Receiver) => history.of(resolver));
    this.#resolvers = tests
      .without(receivers.all)
      .filter(({ kind, isAny }) => kind !== 'parameter' || isAny);
    this.#forks = this.#resolvers.filter(({ kind }) => kind === 'fork');
    this.#changesOfAny = this.#resolvers.filter(({ isAny }) => isAny).flatMap(this.#changesOf);
    this.losses = this.#findLosses();
    for (const loss of this.losses) {
      for (const each of resolversOf(loss.receiver))
        addTo(this.#lossesByResolver, each.isAny ? undefined : each, loss);
    }
    // The default resolver is always there, but few programs use it.
    const isUsed = (root: Receiver): boolean =>
      !!root.at || !!this.#changesOf(root).length || this.#lossesByResolver.has(root);
    this.#roots = this.#resolvers.filter((each) => each.kind === 'root' && isUsed(each));
    this.models = this.#resolvers.flatMap((each) => this.#modelOf(each) ?? []);
  }

  /**
   * The survey's losses, plus changes to a name that we cannot read, and registrations after
   * disposal.
   */
  #findLosses(): Loss[] {
    const { tests, uses } = this.survey;
    const unnamed = this.#resolvers
      .flatMap(this.#changesOf)
      .filter((change) => namesAService(change) && !this.names.at(change.args[0]))
      .map(({ receiver, at, method }) => ({ receiver, at, why: UNNAMED, hides: hiddenBy(method) }));
    const emptied = this.#resolvers.flatMap((each) => refills(this.#changesOf(each)));
    const isOurs = ({ receiver }: Loss): boolean =>
      this.#meantBy(receiver)
        .flatMap(lineOf)
        .some(({ kind, isAny }) => isAny || kind === 'root');
    return [...tests.without(uses.losses), ...unnamed, ...emptied].filter(isOurs);
  }

  #meantBy(receiver: Receiver): Receiver[] {
    return this.survey.tests.without(resolversOf(receiver));
  }

  #forksOf(resolver: Receiver): Receiver[] {
    return this.#forks.filter((fork) => lineOf(fork).includes(resolver));
  }

  #lossesOf(resolver: Receiver): Loss[] {
    const all = [resolver, ...this.#forksOf(resolver), undefined];
    return all.flatMap((each) => this.#lossesByResolver.get(each) ?? []);
  }

  /** The model of a resolver. `undefined` if nothing about the resolver is certain. */
  readonly #modelOf = memoized((resolver: Receiver): Model | undefined => {
    const { kind, parent } = resolver;
    if (this.survey.unread.size || (kind !== 'root' && kind !== 'child')) return undefined;
    // For a child, any loss is fatal: an unseen registration could override one of the parent's.
    if (this.#lossesOf(resolver).some(({ hides }) => parent || hides === 'everything'))
      return undefined;
    const [above, other] = parent ? this.#meantBy(parent) : [];
    const parentModel = above && !other ? guarded(resolver, () => this.#modelOf(above)) : undefined;
    if (parent && !parentModel) return undefined;
    // The program may use only a fork, so a name that a fork changes is uncertain in the original
    // too.
    const possible = [...this.#changesOfAny, ...this.#forksOf(resolver).flatMap(this.#changesOf)];
    const changes = [
      ...this.#changesOf(resolver),
      ...possible.map((each) => ({ ...each, isSure: false })),
    ];
    return new Model(resolver, parentModel, changes, this.names);
  });

  /** Whether a resolver or one of its ancestors may have registrations that the model lacks. */
  isOpen({ receiver, parent }: Model): boolean {
    const isShared = this.#hasAddOns && !receiver.at;
    return isShared || !!this.#lossesOf(receiver).length || (!!parent && this.isOpen(parent));
  }

  readonly below = memoized(({ receiver }: Model): Below => {
    const { uses, namesInValues } = this.survey;
    const isBelow = (scope: Receiver): boolean =>
      lineOf(scope).some((above) => above !== scope && (above === receiver || above.isAny));
    const scopes = this.#resolvers.filter(isBelow);
    const hasAdapter = [...ADAPTERS.keys()].some((each) => uses.helpers.has(each));
    const registered = scopes.flatMap(this.#changesOf).filter(namesAService);
    const names = new Set([
      ...[...ADAPTERS].flatMap(([adapter, own]) => (uses.helpers.has(adapter) ? own : [])),
      ...namesInValues().map((each) => this.names.at(each)),
      ...registered.map(({ args }) => this.names.at(args[0])),
    ]);
    return {
      names,
      isOpen:
        (this.#hasAddOns && hasAdapter) ||
        names.has(undefined) ||
        scopes.some((each) => this.#lossesOf(each).length),
    };
  });

  /**
   * The models that `receiver` may refer to. `undefined` if it may be a resolver without a model.
   */
  candidatesFor(receiver: Receiver): Candidates | undefined {
    const resolvers = this.#meantBy(receiver);
    const mayBeBelow = resolvers.flatMap(lineOf).some(({ isAny }) => isAny);
    const models = distinct((mayBeBelow ? this.#roots : resolvers).map(this.#modelOf));
    return models.length && models.every((each) => !!each) ? { models, mayBeBelow } : undefined;
  }
}
