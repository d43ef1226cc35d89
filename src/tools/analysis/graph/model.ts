/**
 * A `Model` mirrors one resolver of the user's source with a real resolver, which holds only the
 * registrations that are certain to happen. `validate` can then check it without running user code.
 */

import {
  addTo,
  allOf,
  containerFor,
  createResolver,
  DependencyResolverException,
  type IDependencyResolver,
  type Name,
  ownRegistrations,
  RESOLVER_NAME,
  type Registry,
} from '../../../core.js';
import { type Service, wiringOf } from '../../../inspect/wiring.js';
import { type Node, unwrapped } from '../../source/syntax.js';
import { flagIn, type Receiver } from '../survey/receivers.js';
import type { Change } from './history.js';
import type { Names } from './names.js';
import { type Doubt, Replay } from './replay.js';

const isRegistration = ({ registration }: Change): boolean => !!registration;

export const namesAService = (change: Change): boolean =>
  isRegistration(change) || change.method === 'merge' || change.method === 'unregister';

/**
 * The `autowired` option of `createResolver()`. It is off for `new DependencyResolver()` and the
 * default resolver.
 */
function startsAutowired({ at }: Receiver): boolean | undefined {
  const options: Node | undefined = at && 'arguments' in at.node ? at.node.arguments[0] : undefined;
  return flagIn(options, 'autowired', false);
}

/** Whether autowiring is on after all the changes. `undefined` if the source does not show that. */
function isAutowiredAfter(changes: Change[], atFirst: boolean | undefined): boolean | undefined {
  const toggles = changes.filter(({ method }) => method === 'autowired');
  const last = toggles.at(-1);
  const argument = last?.args[0] && unwrapped(last.args[0].node);
  if (toggles.some(({ isSure, place }) => !isSure || (place && toggles.length > 1)))
    return undefined;
  if (!last) return atFirst;
  if (!argument) return true;
  return argument.type === 'Literal' ? argument.value === null || !!argument.value : undefined;
}

export class Model {
  readonly receiver: Receiver;
  readonly parent: Model | undefined;
  readonly #resolver: IDependencyResolver;
  readonly changes: Change[];
  /** For each name, its registrations and then its decorators. */
  readonly replays = new Map<Name, Replay[]>();
  /**
   * Names that may be registered in a way that we cannot read. The model gives each a dummy value.
   */
  readonly unknown = new Set<Name>();
  /** The changes that were left out of the model. */
  readonly doubts: Doubt[] = [];
  /** Autowiring or a decorator may give some services dependencies that the model does not have. */
  readonly lacksEdges: boolean;
  readonly #isAutowired: boolean | undefined;

  constructor(receiver: Receiver, parent: Model | undefined, changes: Change[], names: Names) {
    this.receiver = receiver;
    this.parent = parent;
    this.changes = changes;
    this.#resolver = parent
      ? parent.#resolver.create()
      : (createResolver({ strict: !!receiver.isStrict }) as never);
    const isTransformed = changes.some(({ method }) => method === 'setNameTransformer');
    const isOn = isAutowiredAfter(
      changes,
      parent ? parent.#isAutowired : startsAutowired(receiver),
    );
    this.#isAutowired = isOn && isTransformed ? undefined : isOn;
    this.#resolver.autowired(!!this.#isAutowired);

    for (const change of changes) {
      const isService = namesAService(change) || change.method === 'decorate';
      const name = isService ? names.at(change.args[0]) : undefined;
      if (name && name !== RESOLVER_NAME) this.#apply(change, name, names);
    }
    for (const name of this.unknown) {
      this.replays.delete(name);
      this.#resolver.replace(name).instance({});
    }
    // Outside strict mode, autowiring fills properties too.
    const fillsProperties = this.#isAutowired && !this.#root().receiver.isStrict;
    const lacksDecorator = changes.some(({ method, isSure }) => method === 'decorate' && !isSure);
    this.lacksEdges = this.#isAutowired === undefined || !!fillsProperties || lacksDecorator;
  }

  #root(): Model {
    return this.parent ? this.parent.#root() : this;
  }

  #apply(change: Change, name: Name, names: Names): void {
    const { method, isSure, at } = change;
    const isReadable = isRegistration(change) || method === 'decorate';
    const isReplayed = isSure && isReadable && this.#replay(change, name, names);
    const wrapsNothing = method === 'decorate' && (!isSure || !this.has(name));
    if (isReplayed || wrapsNothing) return;
    this.unknown.add(name);
    if (isRegistration(change) && !isSure) this.doubts.push({ at, why: 'this may not run' });
  }

  /**
   * Repeats a change on the real resolver. Returns false if the resolver rejects one of its steps.
   */
  #replay(change: Change, name: Name, names: Names): boolean {
    try {
      const replay = new Replay(change, name, this.#resolver, names);
      if (change.method === 'replace') this.replays.delete(name);
      addTo(this.replays, name, replay);
      return true;
    } catch (error) {
      if (error instanceof DependencyResolverException) return false;
      throw error;
    }
  }

  get registry(): Registry {
    return containerFor('lint', this.#resolver);
  }

  /**
   * This resolver's services and their dependencies. The parent's model checks the parent's other
   * services.
   */
  services(): Service[] {
    return wiringOf(this.registry, ownRegistrations(this.registry).flatMap(allOf));
  }

  /** The registrations and decorators that apply to `name` here, including inherited ones. */
  replaysOf(name: Name): Replay[] {
    const own = this.replays.get(name) ?? [];
    const isHidden = this.unknown.has(name) || own.some(({ change }) => isRegistration(change));
    return isHidden ? own : [...(this.parent?.replaysOf(name) ?? []), ...own];
  }

  has(name: Name): boolean {
    return this.replays.has(name) || this.unknown.has(name) || !!this.parent?.has(name);
  }
}
