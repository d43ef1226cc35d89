import type { Name } from '../names.js';
import { nextOrder } from '../registration/clock.js';
import type { Lifetime, Source } from '../registration/records.js';
import type { Callable } from '../values.js';
import type { Container } from './container.js';
import type { Instance } from './instance.js';

/** A method's name, or a function that is given the instance and the resolver. */
export type Hook = Name | Callable;

/** A constructor argument or, with a key, a property. */
export interface Slot {
  readonly key?: Name;
  /** Missing between `param()` or `prop()` and the `val()` or `ref()` that follows. */
  readonly source?: Source;
  /** The registration that `findFor` last found for this slot's reference. */
  readonly found?: Registration | undefined;
}

/** How to make one service. `resolver/adopt.ts` reads these fields too, possibly from another copy of the library. */
export class Registration {
  readonly name: Name;
  readonly owner: Container;
  readonly tags: readonly Name[];
  readonly serial: number = nextOrder();

  // The steps of the chain write these, through the `Draft` of `chain.ts`.
  /** Missing until a step such as `as()` says what the name stands for. */
  readonly provider: 'class' | 'function' | 'value' | 'alias' | 'supplied' | undefined;
  readonly type: Callable | undefined;
  /** Missing for a transient. */
  readonly lifetime: Lifetime | undefined;
  readonly eager?: boolean;
  readonly params: readonly Slot[] | undefined;
  /** `true` if `type` takes arguments and has no list; `annotated` if it has a `$inject`, which lite does not read. */
  readonly unlisted: 'annotated' | boolean | undefined;
  readonly props: readonly Slot[] = [];
  readonly init: Hook | undefined;
  readonly commit: Hook | undefined;
  readonly afterCommit: Hook | undefined;
  readonly dispose: Hook | false | undefined;
  /** The value that was passed to `instance()`. */
  readonly given: Instance | undefined;

  /** A singleton's instance. `instance.ts` writes it. */
  readonly cached: Instance | undefined;
  /** The map that has this registration, until the name is replaced. `container.ts` writes it. */
  readonly isIn: Container['records'] | undefined;
  /** How many builds of this service have begun and not ended. `build.ts` writes it. */
  readonly underWay: number = 0;

  constructor(name: Name, owner: Container, tags: readonly Name[]) {
    this.name = name;
    this.owner = owner;
    this.tags = tags;
  }
}
