import type { Callable, Members } from '../../values.js';
import type { Run } from '../model.js';
import type { Assign, Step } from './steps.js';

/** Spreading an array costs more than most constructors do, so the common counts are written out. */
function construct(type: Callable, runs: Run[]): Run {
  const [a, b, c, d] = runs as [Run, Run, Run, Run];
  switch (runs.length) {
    case 0:
      return () => new type();
    case 1:
      return (container) => new type(a(container));
    case 2:
      return (container) => new type(a(container), b(container));
    case 3:
      return (container) => new type(a(container), b(container), c(container));
    case 4:
      return (container) => new type(a(container), b(container), c(container), d(container));
    default:
      return (container) => new type(...runs.map((run) => run(container)));
  }
}

function constructFromConstants(type: Callable, values: unknown[]): Run {
  const [a, b] = values;
  if (values.length === 1) return () => new type(a);
  if (values.length === 2) return () => new type(a, b);
  return () => new type(...values);
}

function assign({ keys, checked, fn }: Assign, [make, ...runs]: Run[]): Run {
  return (container) => {
    const instance = (make as Run)(container) as Members;
    const values = runs.map((run) => run(container));
    if (checked && !keys.every((key) => key in instance)) return fn(instance, ...values);
    for (let index = 0; index < keys.length; index++) {
      instance[keys[index] as PropertyKey] = values[index];
    }
    return instance;
  };
}

/** The back end that needs no code generation. */
export function toClosure(root: Step): Run {
  const known = new Map<Step, Run>();

  function convert(step: Step): Run {
    const run = known.get(step) ?? create(step);
    known.set(step, run);
    return run;
  }

  function create(step: Step): Run {
    switch (step.kind) {
      case 'constant': {
        const { value } = step;
        return () => value;
      }
      case 'new': {
        const values = step.args.flatMap((arg) => (arg.kind === 'constant' ? [arg.value] : []));
        return values.length && values.length === step.args.length
          ? constructFromConstants(step.type, values)
          : construct(step.type, step.args.map(convert));
      }
      case 'call': {
        const { fn } = step;
        const runs = step.args.map(convert);
        return (container) => fn(...runs.map((run) => run(container)));
      }
      case 'scope': {
        const { fn } = step;
        const inner = convert(step.inner);
        return (container) => fn(container, inner);
      }
      case 'watch': {
        const { fn } = step;
        const inner = convert(step.inner);
        return (container) => {
          const value = inner(container);
          fn(container, value);
          return value;
        };
      }
      case 'assign':
        return assign(step, step.args.map(convert));
    }
  }

  return convert(root);
}
