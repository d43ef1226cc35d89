import { printParseErrorCode, visit } from 'jsonc-parser';
import { MAX_NESTING, MAX_VALUES, TOO_MANY, TOO_NESTED } from '../config/limits.js';
import type { JsonPath } from '../config/problems.js';
import { type Members, quote } from '../core.js';
import { TextFault } from './decode.js';

type Position = [line: number, column: number];

export interface ParsedJson {
  document: unknown;
  /**
   * The line and column of the key or item at `path`. If there is none, those of the nearest one
   * that contains it.
   */
  locate(path: JsonPath): Position;
}

/** `CommaExpected` becomes `comma expected`. */
const inWords = (code: string): string => code.replace(/\B[A-Z]/g, ' $&').toLowerCase();

/** Parses JSON with comments and trailing commas. Throws a `TextFault` at the first error. */
export function parseJson(text: string): ParsedJson {
  const top: unknown[] = [];
  const open: object[] = [top];
  const positions = new Map<unknown, Map<string | number, Position>>([[top, new Map()]]);
  let key = '';
  let count = 0;

  /** The parser counts lines and columns from 0. */
  function remember(name: string | number, line: number, column: number): void {
    const known = positions.get(open.at(-1)) as Map<string | number, Position>;
    const first = known.get(name);
    if (first)
      fail(line, column, `${quote(name)} is given twice (first on line ${first[0]}). Keep one.`);
    known.set(name, [line + 1, column + 1]);
  }

  function fail(line: number, column: number, message: string): never {
    throw new TextFault(line + 1, column + 1, message);
  }

  function add(value: unknown, line: number, column: number): void {
    if (count++ > MAX_VALUES) fail(line, column, TOO_MANY);
    const parent = open.at(-1) as object;
    if (Array.isArray(parent)) remember(parent.push(value) - 1, line, column);
    // Defined rather than assigned, so that `__proto__` is a key like any other.
    else
      Object.defineProperty(parent, key, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
  }

  function begin(container: object, line: number, column: number): void {
    if (open.length > MAX_NESTING) fail(line, column, TOO_NESTED);
    add(container, line, column);
    open.push(container);
    positions.set(container, new Map());
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _offset, _length, line, column) {
        key = name;
        remember(name, line, column);
      },
      onLiteralValue(value, offset, length, line, column) {
        const written = text.slice(offset, offset + length);
        const rounded = /^-?\d+$/.test(written) && !Number.isSafeInteger(value);
        if (rounded || (typeof value === 'number' && !Number.isFinite(value))) {
          fail(line, column, 'this number is too large to keep exactly. Write it as a string.');
        }
        add(value, line, column);
      },
      onError(code, offset, length, line, column) {
        const found = text.slice(offset, offset + Math.min(length, 20));
        const place = found ? `at ${quote(found)}` : 'at the end of the file';
        fail(line, column, `this is not JSON: ${inWords(printParseErrorCode(code))} ${place}.`);
      },
    },
    { allowTrailingComma: true },
  );

  function locate(path: JsonPath): Position {
    let position: Position = [1, 1];
    let container: unknown = top;
    for (const step of [0, ...path]) {
      const found = positions.get(container)?.get(step);
      if (!found) break;
      [position, container] = [found, (container as Members)[step]];
    }
    return position;
  }

  return { document: top[0], locate };
}
