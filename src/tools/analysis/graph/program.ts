/** The models of all resolvers outside tests, and what may happen to each that its model does not show. */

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

/** What the scopes below a resolver register. */
interface Below {
  names: Set<Name | undefined>;
  /** They may register any name. */
  isOpen: boolean;
}

/** The models that a receiver may stand for, and whether it may be a scope below those. */
interface Candidates {
  models: Model[];
  mayBeBelow: boolean;
}

/** Disposal empties a resolver, so what is registered after that has nothing to do with what came before. */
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
  /** The models that can be judged. */
  readonly models: Model[];
  /** Where a resolver of the program goes out of sight. */
  readonly losses: Loss[];
  readonly #resolvers: Receiver[];
  readonly #roots: Receiver[];
  readonly #forks: Receiver[];
  /** An installed package uses this one. It can reach the default resolver and a request's scope by itself. */
  readonly #hasAddOns: boolean;
  readonly #changesOf: (resolver: Receiver) => Change[];
  /** Under `undefined` are the losses that may be of any resolver. */
  readonly #lossesByResolver = new Map<Receiver | undefined, Loss[]>();
  /** The changes that may be made to any resolver, as through `'$resolver'`. */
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

  /** The survey's losses, and the changes whose name could be any. */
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

  /** Missing if nothing is sure about the resolver. */
  readonly #modelOf = memoized((resolver: Receiver): Model | undefined => {
    const { kind, parent } = resolver;
    if (this.survey.unread.size || (kind !== 'root' && kind !== 'child')) return undefined;
    // A name that is added to a child hides its parent's, and so replaces it.
    if (this.#lossesOf(resolver).some(({ hides }) => parent || hides === 'everything'))
      return undefined;
    const [above, other] = parent ? this.#meantBy(parent) : [];
    const parentModel = above && !other ? guarded(resolver, () => this.#modelOf(above)) : undefined;
    if (parent && !parentModel) return undefined;
    // A fork may be the only one that is used, so what it changes is not sure of the original either.
    const possible = [...this.#changesOfAny, ...this.#forksOf(resolver).flatMap(this.#changesOf)];
    const changes = [
      ...this.#changesOf(resolver),
      ...possible.map((each) => ({ ...each, isSure: false })),
    ];
    return new Model(resolver, parentModel, changes, this.names);
  });

  /** Whether a resolver, or one above it, may have names that its model lacks. */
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

  /** Missing if the receiver may be a resolver that has no model. */
  candidatesFor(receiver: Receiver): Candidates | undefined {
    const resolvers = this.#meantBy(receiver);
    const mayBeBelow = resolvers.flatMap(lineOf).some(({ isAny }) => isAny);
    const models = distinct((mayBeBelow ? this.#roots : resolvers).map(this.#modelOf));
    return models.length && models.every((each) => !!each) ? { models, mayBeBelow } : undefined;
  }
}
