import type { Problem } from '../inspect/validate.js';

/** Follows the NO_COLOR and FORCE_COLOR conventions; otherwise only a terminal gets colour. */
export function wantsColour(isTerminal: boolean, env: NodeJS.ProcessEnv): boolean {
  if (env.NO_COLOR) return false;
  return env.FORCE_COLOR ? env.FORCE_COLOR !== '0' : isTerminal && env.TERM !== 'dumb';
}

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

export function report(problems: Problem[], services: number, colour: boolean): string {
  const paint = (code: number, text: string): string =>
    colour ? `\u001b[${code}m${text}\u001b[0m` : text;
  const among = `in ${counted(services, 'service')}.`;
  if (!problems.length) return `${paint(32, `No problems ${among}`)}\n`;
  const entries = problems.map(
    ({ code, message }) => `${paint(31, code)}\n${message.replace(/^/gm, '  ')}\n\n`,
  );
  return `${entries.join('')}${paint(31, `${counted(problems.length, 'problem')} ${among}`)}\n`;
}
