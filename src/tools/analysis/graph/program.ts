/** The models of all resolvers outside tests, and what may happen to each that its model does not show. */

import type { Name } from '../../../core.js';
import { distinct, guarded, lazily, memoized } from '../../source/collections.js';
import { isTest } from '../../source/own.js';
import type { Code } from '../../source/scopes.js';
import { ADAPTERS } from '../survey/library.js';
import type { Receiver } from '../survey/receivers.js';
import { lineOf, resolversOf } from '../survey/resolvers.js';
import type { Survey } from '../survey/survey.js';
import { hiddenBy, type Loss, UNNAMED } from '../survey/uses.js';
import { type Change, History, isInProgram } from './history.js';
import { Model, namesAService } from './model.js';
import { Names } from './names.js';
import { namesInValues } from './values.js';

/** What the scopes below a resolver register. */
interface Below {
  names: Set<Name | undefined>;
  /** They may register any name. */
  isOpen: boolean;
}

const isInTest = ({ at }: Receiver): boolean => !!at && isTest(at.scope.file);

export class Program {
  readonly survey: Survey;
  readonly names = new Names();
  /** The models that can be judged, parents first. */
  readonly models: Model[];
  /** Where a resolver of the program goes out of sight. */
  readonly losses: Loss[];
  /** The expressions in `values` that are not plain names. */
  readonly unnamedValues: Code[];
  readonly #history: History;
  readonly #resolvers: Receiver[];
  /** What any scope may be given by an adapter, or in `values`. */
  readonly #given: (Name | undefined)[];
  readonly #changesOf = memoized((resolver: Receiver) => this.#history.of(resolver));

  constructor(survey: Survey) {
    this.survey = survey;
    this.#history = new History(survey);
    this.#resolvers = survey.receivers.all.filter(
      (each) => (each.kind !== 'parameter' || each.isAny) && !isInTest(each),
    );
    const values = namesInValues(survey.project, survey);
    this.unnamedValues = values.filter((each) => !this.names.at(each));
    this.#given = [
      ...values.map((each) => this.names.at(each)),
      ...[...ADAPTERS].flatMap(([adapter, names]) =>
        survey.uses.helpers.has(adapter) ? names : [],
      ),
    ];
    const isOurs = ({ receiver }: Loss): boolean =>
      resolversOf(receiver)
        .flatMap(lineOf)
        .some((each) => each.isAny || (each.kind === 'root' && !isInTest(each)));
    const unnamed = this.#resolvers.flatMap(this.#changesOf).flatMap((each) => this.#lossIn(each));
    const seen = survey.uses.losses.filter(isInProgram);
    this.losses = [...seen, ...unnamed].filter(isOurs);
    this.models = this.#resolvers.flatMap((each) => this.modelOf(each) ?? []);
  }

  /** A change whose name could be any. */
  #lossIn(change: Change): Loss[] {
    const { receiver, at, method, args } = change;
    if (!namesAService(change) || this.names.at(args[0])) return [];
    return [{ receiver, at, why: UNNAMED, hides: hiddenBy(method) }];
  }

  #lossesOf(resolver: Receiver): Loss[] {
    return this.#lossesByResolver()
      .filter(([each]) => each === resolver || each.isAny)
      .map(([, loss]) => loss);
  }

  readonly #lossesByResolver = lazily(() =>
    this.losses.flatMap((loss) => resolversOf(loss.receiver).map((each) => [each, loss] as const)),
  );

  /** Missing if nothing is sure about the resolver. */
  readonly modelOf = memoized((resolver: Receiver): Model | undefined => {
    const { kind, parent } = resolver;
    if (this.survey.unread.size || isInTest(resolver) || (kind !== 'root' && kind !== 'child'))
      return undefined;
    // A name that is added to a child hides its parent's, and so replaces it.
    if (this.#lossesOf(resolver).some(({ hides }) => parent || hides === 'everything'))
      return undefined;
    const [above, other] = parent ? resolversOf(parent) : [];
    const parentModel = above && !other ? guarded(resolver, () => this.modelOf(above)) : undefined;
    if (parent && !parentModel) return undefined;
    const anywhere = this.#resolvers.filter(({ isAny }) => isAny).flatMap(this.#changesOf);
    const changes = [
      ...this.#changesOf(resolver),
      ...anywhere.map((each) => ({ ...each, isSure: false })),
    ];
    return new Model(resolver, parentModel, changes, this.names);
  });

  /** Whether a resolver, or one above it, may have names that its model lacks. */
  isOpen({ receiver, parent }: Model): boolean {
    return !!this.#lossesOf(receiver).length || (!!parent && this.isOpen(parent));
  }

  readonly below = memoized(({ receiver }: Model): Below => {
    const scopes = this.#resolvers.filter(
      (each) =>
        each !== receiver &&
        each.parent &&
        lineOf(each).some((above) => above === receiver || above.isAny),
    );
    const registered = scopes.flatMap(this.#changesOf).filter(namesAService);
    const names = new Set([
      ...this.#given,
      ...registered.map(({ args }) => this.names.at(args[0])),
    ]);
    return {
      names,
      isOpen: names.has(undefined) || scopes.some((each) => this.#lossesOf(each).length),
    };
  });

  /** The models that a receiver may stand for, and whether it may be a scope below those. Missing if one is unknown. */
  candidatesFor(receiver: Receiver): { models: Model[]; mayBeBelow: boolean } | undefined {
    const resolvers = resolversOf(receiver).filter((each) => !isInTest(each));
    const mayBeBelow = resolvers.flatMap(lineOf).some(({ isAny }) => isAny);
    const isUsedRoot = (each: Receiver): boolean =>
      each.kind === 'root' &&
      !!(
        each.at ||
        this.#changesOf(each).length ||
        this.losses.some((loss) => loss.receiver === each)
      );
    const meant = mayBeBelow ? this.#resolvers.filter(isUsedRoot) : resolvers;
    const models = distinct(meant.map(this.modelOf));
    return models.length && models.every((each) => !!each) ? { models, mayBeBelow } : undefined;
  }
}
