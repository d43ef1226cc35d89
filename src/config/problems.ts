import {
  DependencyResolverException,
  describe,
  isPlainObject,
  type Members,
  printable,
  quote,
  suggest,
} from '../core.js';

export type JsonPath = (string | number)[];

export interface ConfigProblem {
  path: JsonPath;
  text: string;
}

/**
 * A JSON path in a config document. It collects the problems found there, and has helpers to read
 * the value at that path.
 */
export class Place {
  constructor(
    readonly problems: ConfigProblem[],
    readonly path: JsonPath = [],
  ) {}

  at(key: string | number): Place {
    return new Place(this.problems, [...this.path, key]);
  }

  report(text: string): undefined {
    this.problems.push({ path: this.path, text });
  }

  expected(what: string, actual: unknown): undefined {
    return this.report(`expected ${what}, but found ${describe(actual)}.`);
  }

  name(value: unknown): string | undefined {
    return typeof value === 'string' && value ? value : this.expected('a non-empty string', value);
  }

  /**
   * Checks that `value` is a plain object. If `keys` is given, reports any other key as a problem.
   */
  object(value: unknown, keys?: readonly string[]): Members | undefined {
    if (!isPlainObject(value)) return this.expected('an object', value);
    for (const key of Object.keys(value)) {
      if (keys && !keys.includes(key)) {
        const advice = suggest(key, keys) || ` Use one of: ${keys.join(', ')}.`;
        this.at(key).report(`${quote(key)} is not a key here.${advice}`);
      }
    }
    return value;
  }

  /** Reads each entry of an object that may be left out. */
  entries<T>(value: unknown, read: (item: unknown, place: Place, key: string) => T): T[] {
    const object = value === undefined ? undefined : this.object(value);
    return Object.entries(object ?? {}).map(([key, item]) => read(item, this.at(key), key));
  }

  /** Reads each item of an array that may be left out. */
  items<T>(value: unknown, read: (item: unknown, place: Place, index: number) => T): T[] {
    if (!Array.isArray(value))
      return (value !== undefined && this.expected('an array', value)) || [];
    return Array.from(value, (item, index) => read(item, this.at(index), index));
  }
}

function showPath(path: JsonPath): string {
  const steps = path.map((key) =>
    typeof key === 'string' && /^[\p{L}_$][\p{L}\d_$]*$/u.test(key)
      ? `.${key}`
      : `[${printable(JSON.stringify(key))}]`,
  );
  return `$${steps.join('')}`;
}

export const showProblem = ({ path, text }: ConfigProblem): string => `${showPath(path)}: ${text}`;

export const configError = (lines: string[]): DependencyResolverException =>
  new DependencyResolverException(
    `Cannot use the config, so nothing was registered:${lines.map((line) => `\n  ${line}`).join('')}`,
    'ERR_CONFIG',
  );
