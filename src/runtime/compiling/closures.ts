import { clock } from '../../registration/clock.js';
import { construct } from '../building/creation.js';
import { Pending } from '../waiting/pending.js';
import type { Program } from './program.js';
import { NOTHING, type Run, type Stage, type Step } from './steps.js';

/** The back end that needs no code generation. */
export function toClosure(step: Step, program: Program): Run {
  const convert = (inner: Step): Run => toClosure(inner, program);
  switch (step.kind) {
    case 'constant': {
      const { value } = step;
      return () => value;
    }
    case 'call': {
      const { fn } = step;
      const runs = step.args.map(convert);
      return runs.length ? (container) => fn(container, ...runs.map((run) => run(container))) : fn;
    }
    case 'either': {
      const { first } = step;
      const otherwise = convert(step.otherwise);
      return (container) => {
        const value = first(container);
        return value === NOTHING ? otherwise(container) : value;
      };
    }
    case 'checked': {
      const { otherwise } = step;
      const run = convert(step.step);
      return (container) => (clock.now === program.enteredAt ? run : otherwise)(container);
    }
    case 'stage':
      return stageClosure(step, program, 0);
  }
}

/** `offset` is 1 for a later stage, whose first value is the object made so far. */
function stageClosure(stage: Stage, program: Program, offset: number): Run {
  const { site, before, args, fn, isNew, unusual, wait, handOver, next } = stage;
  const runs = args.map((arg) => toClosure(arg, program));
  const rest = typeof next === 'object' ? stageClosure(next, program, 1) : next;
  return (container, made) => {
    const values = new Array<unknown>(runs.length + offset);
    if (offset) values[0] = made;
    before?.(container, made);
    for (let index = 0; index < runs.length; index++) {
      values[index + offset] = (runs[index] as Run)(container);
    }
    if (program.framed === site && (offset || values.some((value) => value instanceof Pending)))
      return wait(values);
    program.at = site;
    const result = isNew ? construct(fn, values) : fn(...values);
    if (unusual?.(result, container) || program.framed === site) return handOver(result, values);
    return rest ? rest(container, result) : result;
  };
}
