import { clock } from '../../registration/clock.js';
import { SYNC_FIRST } from '../../values.js';
import { Pending } from '../model/pending.js';
import type { Program } from './program.js';
import { NOTHING, type Run, type Stage, type Step } from './steps.js';

let forbidden = false;

/** V8 shares type feedback between functions made from equal source, so no two are equal. */
let serial = 0;

/**
 * The back end that writes a function, or gives `undefined` where the runtime forbids that. Every
 * class, value and key reaches the code as a numbered constant, never as text.
 */
export function generate(root: Step, program: Program): Run | undefined {
  if (forbidden) return undefined;
  const constants: unknown[] = [];
  const variables = ['r'];
  let source = `'use strict';/*${serial++}*/`;

  function constant(value: unknown, code = `k[${constants.length}]`): string {
    const identifier = `c${constants.push(value)}`;
    source += `const ${identifier}=${code};`;
    return identifier;
  }

  const variable = (): string => `v${variables.push(`v${variables.length}`) - 1}`;
  const [self, time, nothing, pending] = [program, clock, NOTHING, Pending].map((each) =>
    constant(each),
  );

  function setter({ fn, assigns }: Stage): string {
    const keys = assigns?.keys.map((key) => constant(key)) ?? [];
    const values = keys.map((_, index) => `v${index}`);
    const stores = `(${keys.map((key, index) => `o[${key}]=v${index}`)},o)`;
    const present = keys.map((key) => `${key} in o`).join('&&');
    const body = assigns?.checked ? `${present}?${stores}:${constant(fn)}(o,${values})` : stores;
    return constant(undefined, `(o,${values})=>${body}`);
  }

  const probe = (): string =>
    constant(
      undefined,
      `o=>{try{return ${SYNC_FIRST.map((key) => `o[${constant(key)}]`).join('||')}}catch{}}`,
    );

  function stage(step: Stage, made?: string): string {
    const { site, before, args, fn, isNew, assigns, unusual, next } = step;
    const values = made ? [made] : [];
    const mayWait: string[] = [];
    let code = before ? `${constant(before)}(s,${made}),` : '';
    for (const arg of args) {
      const value = arg.kind === 'constant' ? expression(arg) : variable();
      values.push(value);
      if (arg.kind === 'constant') continue;
      code += `${value}=${expression(arg)},`;
      mayWait.push(`${value} instanceof ${pending}`);
    }
    const framed = `${self}.framed===${site}`;
    const waits = made ? framed : `${constant(program.sites[site])}.waits&&(${mayWait.join('||')})`;
    if (mayWait.length) code += `${waits}?${constant(step.wait)}([${values}]):`;
    const result = next ? variable() : 'r';
    const callee = assigns ? setter(step) : `${isNew ? 'new ' : ''}${constant(fn)}`;
    const leaves = `${unusual ? `${constant(unusual)}(${result},s,${values[0] ?? 0})||` : ''}${framed}`;
    let rest = result;
    if (next)
      rest =
        typeof next === 'function'
          ? `${constant(next)}(s,${result},${probe()})`
          : stage(next, result);
    return `(${code}(${self}.at=${site},${result}=${callee}(${values}),${leaves}?${constant(step.handOver)}(${result},[${values}]):${rest}))`;
  }

  function expression(step: Step): string {
    switch (step.kind) {
      case 'constant':
        return constant(step.value);
      case 'call':
        return `${constant(step.fn)}(s,${step.args.map(expression)})`;
      case 'either':
        return `((r=${constant(step.first)}(s))===${nothing}?${expression(step.otherwise)}:r)`;
      case 'checked':
        return `(${time}.now===t?${expression(step.step)}:${constant(step.otherwise)}(s))`;
      case 'stage':
        return stage(step);
    }
  }

  const body = expression(root);
  try {
    return new Function('k', `${source}return s=>{let t=${time}.now,${variables};return ${body}}`)(
      constants,
    );
  } catch (error) {
    forbidden = !(error instanceof RangeError);
    return undefined;
  }
}
