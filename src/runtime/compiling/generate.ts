import type { Run } from '../model.js';
import type { Assign, Step } from './steps.js';

/** How many steps are written out in place. Beyond it each gets one function, however often used. */
const INLINE_BUDGET = 200;

let forbidden = false;

/** V8 shares type feedback between functions made from equal source, so no two are equal. */
let serial = 0;

/**
 * The back end that writes a function, or gives `undefined` where the runtime forbids that. Every
 * class, value and key reaches the code as a numbered constant, never as text.
 */
export function generate(root: Step): Run | undefined {
  if (forbidden) return undefined;
  const constants: unknown[] = [];
  const functions = new Map<Step, string>();
  let source = `'use strict';/*${serial++}*/`;
  let declared = 0;
  let budget = INLINE_BUDGET;

  function declare(code: string): string {
    const identifier = `c${declared++}`;
    source += `const ${identifier}=${code};`;
    return identifier;
  }

  function constant(value: unknown): string {
    return declare(`k[${constants.push(value) - 1}]`);
  }

  function asFunction(step: Step): string {
    const identifier = functions.get(step) ?? declare(`s=>${expression(step)}`);
    functions.set(step, identifier);
    return identifier;
  }

  function argument(step: Step): string {
    return budget-- > 0 || step.kind === 'constant' ? expression(step) : `${asFunction(step)}(s)`;
  }

  function setter({ keys, checked, fn }: Assign): string {
    const names = keys.map(constant);
    const values = keys.map((_, index) => `v${index}`);
    const stores = `(${names.map((name, index) => `o[${name}]=v${index}`)},o)`;
    const present = names.map((name) => `${name} in o`).join('&&');
    const body = checked ? `${present}?${stores}:${constant(fn)}(o,${values})` : stores;
    return declare(`(o,${values})=>${body}`);
  }

  function expression(step: Step): string {
    switch (step.kind) {
      case 'constant':
        return constant(step.value);
      case 'new':
        return `new ${constant(step.type)}(${step.args.map(argument)})`;
      case 'call':
        return `${constant(step.fn)}(${step.args.map(argument)})`;
      case 'scope':
        return `${constant(step.fn)}(s,${asFunction(step.inner)})`;
      case 'watch': {
        // Read here, where each class has a site of its own, missing keys cost next to nothing.
        const none = step.keys?.map((key) => `!o[${constant(key)}]`).join('&&') ?? 'false';
        const body = `try{if(${none})return o}catch{}${constant(step.fn)}(s,o);return o`;
        return `${declare(`(s,o)=>{${body}}`)}(s,${argument(step.inner)})`;
      }
      case 'assign':
        return `${setter(step)}(${step.args.map(argument)})`;
    }
  }

  const entry = asFunction(root);
  try {
    return new Function('k', `${source}return ${entry}`)(constants);
  } catch {
    forbidden = true;
    return undefined;
  }
}
