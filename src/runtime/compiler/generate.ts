/**
 * The back end that writes a function. Every class, value and key reaches the code as a numbered
 * constant, never as text. For `new Users(db)` at site 1, where `db` is a ready singleton, it says:
 *
 *     note site 1; result = new Users(db); give result, or hand it over if a build has been made
 */

import { clock } from '../../registration/clock.js';
import { SYNC_FIRST } from '../../values.js';
import { Pending } from '../pending.js';
import type { Program } from './program.js';
import { NOTHING, type Run, type Step, type UserStep } from './steps.js';

class Writer {
  readonly constants: unknown[] = [];
  readonly declarations: string[] = [];
  readonly variables = ['result'];
  readonly #program: Program;
  readonly #self: string;

  constructor(program: Program) {
    this.#program = program;
    this.#self = this.constant(program);
  }

  #declare(code: string): string {
    const name = `c${this.declarations.length}`;
    this.declarations.push(`const ${name} = ${code};`);
    return name;
  }

  constant(value: unknown): string {
    this.constants.push(value);
    return this.#declare(`constants[${this.constants.length - 1}]`);
  }

  #variable(): string {
    this.variables.push(`v${this.variables.length}`);
    return this.variables.at(-1) as string;
  }

  expression(step: Step): string {
    switch (step.kind) {
      case 'constant':
        return this.constant(step.value);
      case 'call':
        return `${this.constant(step.fn)}(container, ${step.args.map((arg) => this.expression(arg))})`;
      case 'either': {
        const first = `(result = ${this.constant(step.first)}(container))`;
        return `(${first} === NOTHING ? ${this.expression(step.otherwise)} : result)`;
      }
      case 'checked':
        return `(clock.now === beganAt ? ${this.expression(step.step)} : ${this.constant(step.otherwise)}(container))`;
      case 'user':
        return this.#userStep(step);
    }
  }

  /**
   * Generates a function that assigns the properties. Each assignment then sees only one class, and is many times
   * faster than in a loop.
   */
  #setter({ keys, checked }: NonNullable<UserStep['assigns']>, fallback: unknown): string {
    const names = keys.map((key) => this.constant(key));
    const values = names.map((_, index) => `value${index}`);
    const stores = `(${names.map((name, index) => `object[${name}] = ${values[index]}`)}, object)`;
    const hasAll = names.map((name) => `${name} in object`).join(' && ');
    const body = checked
      ? `${hasAll} ? ${stores} : ${this.constant(fallback)}(object, ${values})`
      : stores;
    return this.#declare(`(object, ${values}) => ${body}`);
  }

  /** In the steps after the creation, `made` names the variable that holds the object. */
  #userStep(step: UserStep, made?: string): string {
    const { site, before, args, fn, isNew, assigns, unusual, next } = step;
    const preparations = before ? [`${this.constant(before)}(container, ${made})`] : [];
    const values = made ? [made] : [];
    const computed: string[] = [];
    for (const arg of args) {
      const value = arg.kind === 'constant' ? this.expression(arg) : this.#variable();
      values.push(value);
      if (arg.kind === 'constant') continue;
      preparations.push(`${value} = ${this.expression(arg)}`);
      computed.push(value);
    }

    const isBuilt = `${this.#self}.built === ${site}`;
    const result = next ? this.#variable() : 'result';
    const callee = assigns
      ? this.#setter(assigns, fn)
      : `${isNew ? 'new ' : ''}${this.constant(fn)}`;
    const isUnusual = unusual
      ? `${this.constant(unusual)}(${result}, container, ${values[0]}) || `
      : '';
    const handOver = `${this.constant(step.handOver)}(${result}, [${values}])`;
    const call = `(${this.#self}.at = ${site}, ${result} = ${callee}(${values}), ${isUnusual}${isBuilt} ? ${handOver} : ${this.#rest(step, result)})`;
    if (!computed.length) return `(${[...preparations, call]})`;

    const isAnyPending = computed.map((value) => `${value} instanceof Pending`).join(' || ');
    const mustWait = made
      ? isBuilt
      : `${this.constant(this.#program.lookoutOf(site))}.hasWaited && (${isAnyPending})`;
    return `(${preparations}, ${mustWait} ? ${this.constant(step.wait)}([${values}]) : ${call})`;
  }

  #rest({ next }: UserStep, result: string): string {
    if (typeof next === 'object') return this.#userStep(next, result);
    if (!next) return result;
    const reads = SYNC_FIRST.map((key) => `object[${this.constant(key)}]`).join(' || ');
    const probe = this.#declare(
      `(object) => { try { return !!(${reads}); } catch { return false; } }`,
    );
    return `${this.constant(next)}(container, ${result}, ${probe})`;
  }
}

let isForbidden = false;

/** V8 shares type feedback between functions with equal source, so each source gets a different serial. */
let serial = 0;

/** Returns `undefined` if the platform forbids `new Function`. */
export function generate(root: Step, program: Program): Run | undefined {
  if (isForbidden) return undefined;
  const writer = new Writer(program);
  const body = writer.expression(root);
  serial++;
  const source = `'use strict'; /* ${serial} */
    const [clock, NOTHING, Pending] = helpers;
    ${writer.declarations.join('\n')}
    return (container) => { let beganAt = clock.now, ${writer.variables}; return ${body}; };`;
  try {
    return new Function('constants', 'helpers', source)(writer.constants, [
      clock,
      NOTHING,
      Pending,
    ]);
  } catch (error) {
    isForbidden = !(error instanceof RangeError);
    return undefined;
  }
}
