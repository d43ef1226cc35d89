/**
 * Just enough of a tokenizer to match the brackets in a function that the engine has accepted. A
 * complete one has to know Unicode's identifiers, and compiling those patterns takes longer than
 * starting a whole application does.
 */

/**
 * Returns the next token, skipping white space and comments. Returns `''` at the end of the source.
 */
export type Next = () => string;

const SPACE = /(?:\s+|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const TOKEN =
  /\.?\d[\w.]*|(?:[\w$#]|\\u\{\w+\}|\\u|[^\s!-~])+|"(?:[^"\\]+|\\\r?[\s\S])*"?|'(?:[^'\\]+|\\\r?[\s\S])*'?|\.\.\.|=>|\+\+|--|\S/y;
const REGULAR_EXPRESSION = /\/(?:\[(?:[^\]\\\n]|\\.)*\]|[^/[\\\n]|\\.)+\/\w*/y;
/** The text of a template, up to its next hole or its end. */
const TEMPLATE = /.(?:[^`\\$]+|\\[\s\S]|\$(?!\{))*(?:\$\{|`)?/y;

/** After one of these comes an operand, so a slash starts a regular expression. */
const BEFORE_OPERAND =
  /^([!%&(*+,\-/:;<=>?[^{|~]|=>|\.\.\.|await|case|delete|do|else|extends|in|instanceof|new|return|throw|typeof|void|yield)$/;
const BEFORE_BLOCK = /^([;{]|=>|do|else)$/;
/** A statement ends after one of these, or after its label, also without a semicolon. */
const JUMP = /^(break|continue|debugger)$/;
const BEFORE_CONDITION = /^(for|if|while|with)$/;

/**
 * Reads tokens on demand, so that a caller can stop early. A template's holes come out as
 * parentheses, and a property name as `.name`, so that neither passes for something else.
 */
export function tokenize(source: string): Next {
  let position = 0;
  /** The last token or, after a closing bracket, one that has the same effect on a slash. */
  let previous = ';';
  /**
   * For each open bracket, the value that `previous` gets when the bracket closes. It is `` ` ``
   * for a template's `${`.
   */
  const open: string[] = [];

  let isAfterJump = false;

  function read(pattern: RegExp): string {
    pattern.lastIndex = position;
    const text = pattern.exec(source)?.[0] ?? '';
    position += text.length;
    return text;
  }

  function template(continues: boolean): string {
    if (continues) open.pop();
    const hasHole = read(TEMPLATE).endsWith('{');
    if (hasHole) open.push('`');
    previous = hasHole ? '(' : '`';
    return hasHole === continues ? '`' : hasHole ? '(' : ')';
  }

  return function next(): string {
    const space = read(SPACE);
    const char = source[position];
    if (char === '`' || (char === '}' && open.at(-1) === '`')) return template(char === '}');
    const isOperand = BEFORE_OPERAND.test(previous);
    let token = (char === '/' && isOperand && read(REGULAR_EXPRESSION)) || read(TOKEN);
    if (token === '.') {
      token = next();
      if (opens(token)) return token;
      token = `.${token}`;
    } else if (opens(token)) {
      // In a block, a colon ends a label or a case.
      const afterLabel = previous === ':' && open.at(-1) === ';';
      const isBlock = token === '{' && (!isOperand || afterLabel || BEFORE_BLOCK.test(previous));
      open.push(isBlock || (token === '(' && BEFORE_CONDITION.test(previous)) ? ';' : ')');
    }
    const isLabel =
      isAfterJump && /^[^\s!-~]|^[\w$]/.test(token) && !/[\n\r\u2028\u2029]/.test(space);
    isAfterJump = JUMP.test(token);
    if (closes(token)) previous = open.pop() ?? token;
    else if (isAfterJump || isLabel) previous = ';';
    // `of` is an operator only after an operand, and `for await` is a `for`.
    else if (token === 'of' && !isOperand) previous = 'in';
    else if (token !== 'await' || previous !== 'for') previous = token;
    return token;
  };
}

export const opens = (token: string): boolean => token === '(' || token === '[' || token === '{';

export const closes = (token: string): boolean => token === ')' || token === ']' || token === '}';

/** If `token` is an opening bracket, skips to the matching closing bracket. */
export function skipGroup(token: string, next: Next): void {
  for (let depth = +opens(token); depth > 0; ) {
    const inner = next();
    depth = inner ? depth + +opens(inner) - +closes(inner) : 0;
  }
}

/** Returns the name in an identifier or a quoted key, with quotes removed and escapes decoded. */
export function decode(token: string): string {
  return token
    .replace(/^['"](.*).$/s, '$1')
    .replace(
      /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|(.))/gs,
      (_, point, unit, byte, char) =>
        char ?? String.fromCodePoint(Number.parseInt(point ?? unit ?? byte, 16)),
    );
}
