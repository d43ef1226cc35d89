import jsTokens from 'js-tokens';

/** Gives the next token that matters, and `''` at the end of the source. */
export type Next = () => string;

/**
 * Reads tokens on demand, so that a caller can stop early. A template's holes come out as
 * parentheses, and a property name as `.name`, so that neither passes for something else.
 */
export function tokenize(source: string): Next {
  const tokens = jsTokens(source)[Symbol.iterator]();
  return function next(): string {
    for (let step = tokens.next(); !step.done; step = tokens.next()) {
      const { type, value } = step.value;
      if (type === 'TemplateHead') return '(';
      if (type === 'TemplateTail') return ')';
      if (value === '.' || value === '?.') {
        const member = next();
        return opens(member) ? member : `.${member}`;
      }
      if (!/Space|Line|Comment/.test(type)) return value;
    }
    return '';
  };
}

export const opens = (token: string): boolean => token === '(' || token === '[' || token === '{';

export const closes = (token: string): boolean => token === ')' || token === ']' || token === '}';

/** If `token` opens a bracket, reads on to its partner. */
export function skipGroup(token: string, next: Next): void {
  for (let depth = +opens(token); depth > 0; ) {
    const inner = next();
    depth = inner ? depth + +opens(inner) - +closes(inner) : 0;
  }
}

/** The name that an identifier or a quoted key spells. */
export function decode(token: string): string {
  return token
    .replace(/^['"](.*).$/s, '$1')
    .replace(
      /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(.))/gs,
      (_, point, unit, byte, char) =>
        char ?? String.fromCodePoint(Number.parseInt(point ?? unit ?? byte, 16)),
    );
}
