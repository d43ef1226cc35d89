import { clock } from '../../registration/clock.js';
import { isPending } from '../model/pending.js';
import type { Program, Site } from './program.js';
import { NOTHING, type Run, type Stage, type Step } from './steps.js';

/** The back end that needs no code generation. */
export function toClosures(root: Step, program: Program): Run {
  const run = toClosure(root, program);
  return (container) => {
    program.enteredAt = clock.now;
    return run(container);
  };
}

function toClosure(step: Step, program: Program): Run {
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
      return (container) =>
        clock.now === program.enteredAt ? run(container) : otherwise(container);
    }
    case 'stage':
      return stageClosure(step, program, 0);
  }
}

/** `offset` is 1 for a later stage, whose first value is the object made so far. */
function stageClosure(stage: Stage, program: Program, offset: number): Run {
  const { site, before, args, fn, isNew, unusual, wait, handOver, next } = stage;
  const own = program.sites[site] as Site;
  const runs = args.map((arg) => toClosure(arg, program));
  const rest = typeof next === 'object' ? stageClosure(next, program, 1) : next;
  const count = runs.length;
  const [first, second] = runs;
  const constants = args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []));
  // An array costs more than most constructors do, so the commonest builds do without.
  if (isNew && !unusual && count < 3) {
    return (container) => {
      const a = first?.(container);
      const b = second?.(container);
      if (own.waits && (isPending(a) || isPending(b))) return wait([a, b].slice(0, count));
      program.at = site;
      const result = count > 1 ? new fn(a, b) : count ? new fn(a) : new fn();
      if (program.framed === site) return handOver(result, []);
      return rest ? rest(container, result) : result;
    };
  }
  return (container, made) => {
    let values = constants;
    before?.(container, made);
    if (offset || constants.length < count) {
      values = new Array<unknown>(count + offset);
      values[0] = made;
      for (let index = 0; index < count; index++)
        values[index + offset] = (runs[index] as Run)(container);
      if (offset ? program.framed === site : own.waits && values.some(isPending))
        return wait(values);
    }
    program.at = site;
    const result = isNew ? new fn(...values) : fn(...values);
    if (unusual?.(result, container, values[0]) || program.framed === site)
      return handOver(result, values);
    return rest ? rest(container, result) : result;
  };
}
