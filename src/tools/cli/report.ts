import type { Problem } from '../../inspect/validate.js';
import type { Warning } from '../../inspect/warnings.js';

/** Follows the NO_COLOR and FORCE_COLOR conventions; otherwise only a terminal gets colour. */
export function wantsColour(isTerminal: boolean, env: NodeJS.ProcessEnv): boolean {
  if (env.NO_COLOR) return false;
  return env.FORCE_COLOR ? env.FORCE_COLOR !== '0' : isTerminal && env.TERM !== 'dumb';
}

const [RED, GREEN, YELLOW] = [31, 32, 33];

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export function report(
  problems: Problem[],
  warnings: Warning[],
  services: number,
  colour: boolean,
): string {
  const paint = (code: number, text: string): string =>
    colour ? `\u001b[${code}m${text}\u001b[0m` : text;
  const entries = (list: (Problem | Warning)[], tint: number): string =>
    list
      .map(({ code, message }) => `${paint(tint, code)}\n${message.replace(/^/gm, '  ')}\n\n`)
      .join('');
  const found = problems.length ? counted(problems.length, 'problem') : 'No problems';
  const more = warnings.length ? ` and ${counted(warnings.length, 'warning')}` : '';
  const tint = problems.length ? RED : warnings.length ? YELLOW : GREEN;
  const summary = paint(tint, `${found}${more} in ${counted(services, 'service')}.`);
  return `${entries(problems, RED)}${entries(warnings, YELLOW)}${summary}\n`;
}
