import { labelOf, type Name, type Registration, type Registry, undecorated } from '../core.js';

/** A registration as one resolver builds it, or a name that nothing is registered under. */
export type Subject = { registration: Registration; home: Registry } | Name;

/** A service and its decorators have one id. */
const keyOf = (subject: Subject): Registration | Name =>
  typeof subject === 'object' ? undecorated(subject.registration) : subject;

const homeOf = (subject: Subject): Registry | undefined =>
  typeof subject === 'object' ? subject.home : undefined;

/** Tells services apart. An id is the name, with `#2` and so on added where several share it. */
export class Ids {
  readonly #counts = new Map<string, number>();
  readonly #known = new Map<Registration | Name, Map<Registry | undefined, string>>();

  add(subject: Subject): string {
    const key = keyOf(subject);
    const text = labelOf(typeof key === 'object' ? key.name : key);
    let count = this.#counts.get(text) ?? 0;
    let id = text;
    while (this.#counts.has(id)) id = `${text}#${++count}`;
    this.#counts.set(id, 1).set(text, Math.max(count, 1));
    this.#known.set(key, (this.#known.get(key) ?? new Map()).set(homeOf(subject), id));
    return id;
  }

  /**
   * The id of a service. If it was built in a resolver that has no ids here, such as a request's
   * scope, this is the first id that its registration was given.
   */
  find(subject: Subject): string | undefined {
    const byHome = this.#known.get(keyOf(subject));
    return byHome?.get(homeOf(subject)) ?? byHome?.values().next().value;
  }

  findOrAdd(subject: Subject): string {
    return this.find(subject) ?? this.add(subject);
  }
}
