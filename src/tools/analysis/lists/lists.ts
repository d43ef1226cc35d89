/**
 * Decides what each registration's dependency list should contain. No source text is produced here.
 * The one rule is that a working program must build the same objects afterwards. So a list changes
 * only if an item is missing, or is proved not to fit.
 */

import { groupBy, memoized } from '../../source/collections.js';
import { isTypeScript } from '../../source/files.js';
import { isDeclaredAs } from '../../source/fitting.js';
import { hasInjectList, type KnownSignature, type Parameter } from '../../source/parameters.js';
import type { Code } from '../../source/scopes.js';
import type { Ast, Node } from '../../source/syntax.js';
import { stringThing, type Thing } from '../../source/things.js';
import type { Type } from '../../source/types.js';
import { resolverAt } from '../survey/chains.js';
import { mayBeAnyClass } from '../survey/identity.js';
import {
  classOf,
  listIndexOf,
  nameAt,
  type Registration,
  type Step,
} from '../survey/registrations.js';
import type { Resolvers } from '../survey/resolvers.js';
import { isAnnotated, listedSignatureOf } from '../survey/signatures.js';
import type { Survey } from '../survey/survey.js';
import { areUnchanged, type Entry, flattened, kept, type Slots } from './entries.js';
import { asksForUnit, type Catalogue, type Item } from './items.js';
import { isKnownAt } from './known-names.js';
import { lacksAbstractMembers, unsetProperties } from './properties.js';
import { type Doubt, repaired } from './repair.js';
import { elementsOf } from './units.js';
import { lacksNames, mayStay, readItem, type Written } from './written.js';

/**
 * Something that the user has to settle before a list can be written. report.ts words each kind.
 */
export type Question =
  | {
      kind: 'parameter';
      parameter: Parameter;
      answers: Item[];
      isSmall: boolean;
      isLearnt: boolean;
    }
  | ({ kind: 'unclear' } & Doubt)
  | { kind: 'signature'; why: string }
  | { kind: 'property'; key: string }
  | { kind: 'abstract' }
  | { kind: 'autowired'; parameter: Parameter }
  | { kind: 'untyped'; name: Thing }
  | { kind: 'choice'; item: Written }
  | { kind: 'unregistered'; name: Thing; obstacle: string | undefined };

/** What to do with one registration's list: the new entries, or the questions that prevent them. */
export interface Decision {
  registration: Registration;
  /** The existing array literal. `written` has its items. */
  array: Ast.ArrayExpression | undefined;
  written: Written[];
  /** The new list. If this is absent, the call is left unchanged. */
  entries?: Entry[] | undefined;
  /** Autowiring already passes the same arguments as the new list. */
  isAutowired?: boolean;
  /**
   * The classes that the list requires. `isNew` is true if `wire` chose the item, rather than the
   * user.
   */
  needs: { name: Thing; isNew: boolean }[];
  questions: Question[];
}

const GAP: Entry = { name: undefined, wrapper: 'value' };

/**
 * Ends a list: trailing parameters with a default get no item, and other trailing optional ones get
 * `value(undefined)`. That is because the resolver's `check` cannot see a `?` at run time.
 */
function finished(entries: Slots, parameters: Parameter[]): Slots {
  const lastNeeded = parameters.findLastIndex(
    (parameter, at) => entries[at] || !parameter.optional,
  );
  const count =
    Math.max(
      lastNeeded,
      parameters.findLastIndex((each) => !each.hasDefault),
    ) + 1;
  const own = parameters
    .slice(0, count)
    .map((_, at) => entries[at] ?? (at > lastNeeded ? GAP : undefined));
  return [...own, ...entries.slice(parameters.length)];
}

/** Whether TypeScript checks this call. If not, an item of the wrong type may be intentional. */
function isChecked({ node, scope: { file } }: Step): boolean {
  const above = file.text.lastIndexOf(
    '\n',
    file.text.lastIndexOf('\n', node.callee.property.start) - 1,
  );
  const isExcused = /@ts-(ignore|expect-error)/.test(file.text.slice(Math.max(above, 0), node.end));
  return isTypeScript(file.path) && !isExcused && !file.comments[0]?.value.includes('@ts-nocheck');
}

/** Makes the `Decision` for one registration. */
export class Decider {
  readonly #decision: Decision;
  readonly #registration: Registration;
  readonly #resolvers: Resolvers;
  readonly #survey: Survey;
  readonly #catalogues: Catalogue[];
  /**
   * The entry for each parameter. It is filled even if a question stops the list from being
   * written.
   */
  #entries: Slots = [];

  constructor(registration: Registration, resolvers: Resolvers, survey: Survey) {
    this.#registration = registration;
    this.#resolvers = resolvers;
    this.#survey = survey;
    this.#catalogues = resolvers.cataloguesOf(registration);
    this.#decision = { registration, array: undefined, written: [], needs: [], questions: [] };
  }

  decide(): Decision {
    const decision = this.#decision;
    const { call, maker, role, wiredBy } = this.#registration;
    if (!maker || wiredBy === 'factory' || this.#resolvers.hasTrait(this.#registration, 'ruled'))
      return decision;
    if (lacksAbstractMembers(this.#registration)) this.#ask({ kind: 'abstract' });
    const list = call?.node.arguments[listIndexOf(role)];
    for (const key of unsetProperties(this.#registration, !!list || !!wiredBy))
      this.#ask({ kind: 'property', key });
    const isLiteral =
      list?.type === 'ArrayExpression' &&
      list.elements.every((each) => each && each.type !== 'SpreadElement');
    if (wiredBy || (list && !isLiteral) || (!list && hasInjectList(maker))) return decision;
    if (call && isLiteral) {
      decision.array = list;
      decision.written = list.elements.map((each) =>
        readItem(each as Node, call.scope, this.#catalogues[0] as Catalogue),
      );
    }

    this.#entries = decision.written.map(kept);
    const isChanged = this.#fill(maker);
    const entries = this.#entries.flatMap((entry) => entry ?? []);
    const isNeeded = ({ name, wrapper }: Entry): boolean =>
      name?.kind === 'class' && (!wrapper || wrapper === 'lazy');
    decision.needs = flattened(entries)
      .filter(isNeeded)
      .map(({ name, was, wrapper }) => ({
        name: name as Thing,
        isNew: !was || was.wrapper !== wrapper,
      }));
    if (isChanged && !decision.questions.length) decision.entries = entries;
    return decision;
  }

  #ask(question: Question): void {
    this.#decision.questions.push(question);
  }

  /** Works out `#entries`. Returns whether the list has to change. */
  #fill(maker: Type): boolean {
    const { array, written } = this.#decision;
    const { call, role } = this.#registration;
    const isAutowired =
      !array && role !== 'transaction' && this.#resolvers.hasTrait(this.#registration, 'autowired');
    // An autowired decorator or inline function works without a list, so `--check` must accept it.
    if (isAutowired && (role === 'decorator' || !maker.thing?.name)) return false;
    const signature = listedSignatureOf(maker, role);
    if (signature.kind === 'unknown' && !array && !isAutowired)
      this.#ask({ kind: 'signature', why: signature.why });
    // If the program calls `build(name, …)`, its arguments fill the parameters that have no item.
    if (signature.kind !== 'known' || this.#survey.calls.built.has(this.#registration.name))
      return false;
    const { parameters } = signature;
    let entries: Slots | undefined;
    if (array) entries = this.#isBroken(signature) ? this.#repaired(signature) : this.#entries;
    else if (isAutowired) entries = this.#autowired(parameters);
    else if (role === 'decorator') entries = this.#forDecorator(parameters);
    else entries = this.#worksWithoutList(signature, maker) ? [] : this.#fresh(parameters);
    if (!entries) return false;

    this.#entries = finished(entries, parameters);
    this.#askAboutGaps(this.#entries, parameters);
    const lacksList = !array && role === 'transaction' && isChecked(call as Step);
    return lacksList || !areUnchanged(this.#entries, written);
  }

  /**
   * Asks about each parameter without an item, and each new name that the compiler would reject.
   */
  #askAboutGaps(slots: Slots, parameters: Parameter[]): void {
    for (const [at, entry] of slots.entries()) {
      const parameter = parameters[at];
      if (!parameter) return;
      if (!entry) this.#askAbout(parameter);
      else if (entry.members) this.#askAboutGaps(entry.members, elementsOf(parameter) ?? []);
      else if (entry.name && !entry.was && entry.wrapper !== 'tagged' && !this.#isKnown(entry.name))
        this.#ask({ kind: 'untyped', name: entry.name });
    }
  }

  #askAbout(parameter: Parameter): void {
    const answers = this.#answers(parameter);
    const unheardOf = stringThing(parameter.scope.file.project, '\0');
    const isSmall = this.#catalogues.some((each) => each.isSmall);
    this.#ask({
      kind: 'parameter',
      parameter,
      answers,
      isSmall,
      isLearnt: !this.#isKnown(unheardOf),
    });
  }

  #isKnown(name: Thing): boolean {
    const resolver: Code = resolverAt(this.#registration);
    return isKnownAt(resolver, name, this.#resolvers.registrationsOf(name), this.#survey);
  }

  /**
   * The candidate items from all the registration's resolvers. An item that some lack is only a
   * guess.
   */
  #answers(parameter: Parameter): Item[] {
    // A unit of work builds its services later, so it may name the very service that it is passed
    // to.
    const self = parameter.unit ? undefined : this.#registration.name;
    const all = this.#catalogues.flatMap((each) => each.itemsFor(parameter, self));
    return [...groupBy(all, ({ name, wrapper }) => `${name.id} ${wrapper}`).values()].map(
      (same) => {
        const item = same[0] as Item;
        return same.length < this.#catalogues.length ? { ...item, isGuess: true } : item;
      },
    );
  }

  #answer(parameter: Parameter): Entry | undefined {
    const [answer, other] = this.#answers(parameter);
    const elements = !answer && asksForUnit(parameter) && elementsOf(parameter);
    if (elements) {
      const members = elements.map((each) => this.#answer(each));
      return { name: undefined, wrapper: 'unitOfWork', members };
    }
    return other || answer?.isGuess ? undefined : answer;
  }

  /**
   * The entries for a new list. An optional parameter is skipped silently only if it has no
   * candidate and no decorator.
   */
  #fresh(parameters: Parameter[]): Slots {
    return parameters.map((parameter) => {
      const answer = this.#answer(parameter);
      const isOpen =
        this.#answers(parameter).length || parameter.decorators.length || asksForUnit(parameter);
      if (!answer && parameter.optional && isOpen) this.#askAbout(parameter);
      return answer;
    });
  }

  /**
   * Every resolver accepts `decorate` without a list, so only a typed parameter shows that one is
   * needed.
   */
  #forDecorator(parameters: Parameter[]): Slots | undefined {
    const isMissing = parameters.some((each) => !each.optional && isAnnotated(each));
    return isMissing ? this.#fresh(parameters) : undefined;
  }

  /**
   * Whether no list is needed, because all parameters are optional. A strict resolver still insists
   * on one if the function's `length` is not 0.
   */
  #worksWithoutList({ parameters, owner }: KnownSignature, maker: Type): boolean {
    const hasLength = owner === maker.thing && parameters[0]?.hasDefault === false;
    const isRefused = hasLength && this.#resolvers.isStrict(this.#registration);
    return (
      !this.#registration.addition && !isRefused && parameters.every(({ optional }) => optional)
    );
  }

  /**
   * The list that passes the same arguments as autowiring, if those are certain and the list
   * compiles.
   */
  #autowired(parameters: Parameter[]): Slots | undefined {
    const [registration, resolvers] = [this.#registration, this.#resolvers];
    if (resolvers.hasTrait(registration, 'transformed') || parameters.some(({ name }) => !name))
      return undefined;
    const nameOf = ({ name, scope }: Parameter): Thing => stringThing(scope.file.project, name);
    const isThere = (parameter: Parameter): boolean =>
      this.#catalogues.every((each) => each.has(nameOf(parameter)));
    const byName = (parameter: Parameter): Entry => ({
      name: nameOf(parameter),
      wrapper: parameter.hasDefault ? 'optional' : undefined,
    });
    const absent = parameters.filter((each) => !isThere(each));
    const given = this.#survey.namesInValues().map((each) => nameAt(each));
    // The HTTP adapters register `request`, `response` and `context` in each request's scope.
    const mayTurnUp = (each: Parameter): boolean =>
      /^(request|response|context)$/.test(each.name) ||
      given.some((name) => name === nameOf(each) || !name || mayBeAnyClass(name)) ||
      !!resolvers.registrationsOf(nameOf(each)).length;
    if (absent.length && (resolvers.hasTrait(registration, 'open') || absent.some(mayTurnUp)))
      return undefined;
    const unfilled = absent.find(({ hasDefault }) => !hasDefault);
    if (unfilled && resolvers.isStrict(registration))
      return parameters.map((each) => (isThere(each) ? byName(each) : this.#answer(each)));
    if (unfilled && !unfilled.optional) this.#ask({ kind: 'autowired', parameter: unfilled });

    // Outside strict mode, autowiring also fills the properties of an instance, and a list turns that off.
    if (classOf(registration) && !resolvers.isStrict(registration)) return undefined;
    const isTyped = isTypeScript(registration.first.scope.file.path);
    const compiles = (each: Parameter): boolean =>
      this.#isKnown(nameOf(each)) &&
      this.#catalogues.every((catalogue) =>
        isDeclaredAs(catalogue.typeOf(nameOf(each)), each.type),
      );
    if (unfilled || (isTyped && !parameters.filter(isThere).every(compiles))) return undefined;
    const count = parameters.findLastIndex(isThere) + 1;
    this.#decision.isAutowired = true;
    return parameters.slice(0, count).map((each) => (isThere(each) ? byName(each) : GAP));
  }

  #isBroken({ parameters, hasRest }: KnownSignature): boolean {
    const { written } = this.#decision;
    if (parameters.slice(written.length).some(({ optional }) => !optional)) return true;
    if (written.length > parameters.length && !hasRest) return true;
    if (parameters.some((each, at) => written[at] && lacksNames(written[at], each))) return true;
    const fits = parameters.every(
      (parameter, at) => !written[at] || mayStay(written[at], parameter),
    );
    return !fits && isChecked(this.#registration.call as Step);
  }

  #repaired({ parameters, hasRest }: KnownSignature): Slots | undefined {
    const { written } = this.#decision;
    const answer = memoized((parameter: Parameter) => this.#answer(parameter));
    const { slots, doubts } = repaired(written, parameters, hasRest, answer);
    for (const doubt of doubts) this.#ask({ kind: 'unclear', ...doubt });
    return doubts.length ? undefined : slots;
  }
}
