import { clock } from '../../registration/clock.js';
import { isPending } from '../pending.js';
import type { Program } from './program.js';
import { NOTHING, type Run, type Step, type UserStep } from './steps.js';

/** The program that the closures belong to, and the time at which its current run began. */
interface Context {
  readonly program: Program;
  beganAt: number;
}

/** The back end that chains closures, for platforms that forbid code generation. */
export function toClosures(root: Step, program: Program): Run {
  const context = { program, beganAt: 0 };
  const run = toClosure(root, context);
  return (container) => {
    context.beganAt = clock.now;
    return run(container);
  };
}

function toClosure(step: Step, context: Context): Run {
  const convert = (inner: Step): Run => toClosure(inner, context);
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
      return (container) => (clock.now === context.beganAt ? run(container) : otherwise(container));
    }
    case 'user':
      return step.isNew && !step.unusual && step.args.length <= 2
        ? smallConstruction(step, context)
        : creation(step, context);
  }
}

const restOf = ({ next }: UserStep, context: Context): Run | undefined =>
  typeof next === 'object' ? wiring(next, context) : next;

/**
 * The fast path for constructors with up to two arguments. An array of arguments costs more than most constructors do.
 */
function smallConstruction(step: UserStep, context: Context): Run {
  const { site, args, fn, wait, handOver } = step;
  const { program } = context;
  const [first, second] = args.map((arg) => toClosure(arg, context));
  const lookout = program.lookoutOf(site);
  const rest = restOf(step, context);
  return (container) => {
    const a = first?.(container);
    const b = second?.(container);
    if (lookout.hasWaited && (isPending(a) || isPending(b)))
      return wait([a, b].slice(0, args.length));
    program.moveTo(site);
    let made: unknown;
    if (second) made = new fn(a, b);
    else made = first ? new fn(a) : new fn();
    if (program.built === site) return handOver(made, []);
    return rest ? rest(container, made) : made;
  };
}

function creation(step: UserStep, context: Context): Run {
  const { site, args, fn, isNew, unusual, wait, handOver } = step;
  const { program } = context;
  const runs = args.map((arg) => toClosure(arg, context));
  const constants = args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []));
  const lookout = program.lookoutOf(site);
  const rest = restOf(step, context);
  return (container) => {
    const values = constants.length === runs.length ? constants : runs.map((run) => run(container));
    if (lookout.hasWaited && values.some(isPending)) return wait(values);
    program.moveTo(site);
    const made = isNew ? new fn(...values) : fn(...values);
    if (unusual?.(made, container, values[0]) || program.built === site)
      return handOver(made, values);
    return rest ? rest(container, made) : made;
  };
}

function wiring(step: UserStep, context: Context): Run {
  const { site, before, args, fn, wait, handOver } = step;
  const { program } = context;
  const runs = args.map((arg) => toClosure(arg, context));
  const rest = restOf(step, context);
  return (container, made) => {
    before?.(container, made);
    const values = [made];
    for (const run of runs) values.push(run(container));
    if (program.built === site) return wait(values);
    program.moveTo(site);
    fn(...values);
    if (program.built === site) return handOver(made, values);
    return rest ? rest(container, made) : made;
  };
}
