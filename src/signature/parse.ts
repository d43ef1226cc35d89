import { closes, decode, type Next, opens, skipGroup, tokenize } from './tokens.js';

/** A parameter, or a key of a destructured one. An array pattern and a computed key have no name. */
export interface Parameter {
  name?: string;
  keys?: Parameter[];
  /** It has a default value. */
  optional?: boolean;
}

/** A parameter list. The rest parameter is kept apart, as it is never filled. */
interface Bindings {
  list: Parameter[];
  rest?: string;
  /** Whether a destructured parameter has a rest element, as in `{ a, ...others }`. */
  open?: boolean;
}

/** Reads a parameter list or an object pattern, up to and including its closing bracket. */
function readBindings(next: Next): Bindings {
  const bindings: Bindings = { list: [] };
  for (let token = next(); token && !closes(token); ) {
    const parameter: Parameter = {};
    if (token === '...') {
      bindings.rest = next();
      skipGroup(bindings.rest, next);
    } else {
      bindings.list.push(parameter);
      if (token === '{') {
        const { list, rest } = readBindings(next);
        parameter.keys = list;
        if (rest) bindings.open = true;
      } else if (opens(token)) skipGroup(token, next);
      else parameter.name = decode(token);
    }
    for (token = next(); token && token !== ',' && !closes(token); token = next()) {
      if (token === '=') parameter.optional = true;
      skipGroup(token, next);
    }
    if (token === ',') token = next();
  }
  return bindings;
}

/** Reads past the `extends` clause, which may hold classes, functions and objects of its own. */
function enterClassBody(first: string, next: Next): void {
  let bodiesToSkip = 0;
  for (let token = first, previous = ''; token; previous = token, token = next()) {
    if (token === 'class' || token === 'function') bodiesToSkip++;
    if (token === '{' && previous !== 'extends' && bodiesToSkip-- === 0) return;
    skipGroup(token, next);
  }
}

/**
 * Matches the tokens before a `constructor(…) {` that is not the class's constructor, but a static
 * method or part of a field's value. `function` or `extends` with no operator or keyword before it
 * is just a field's name, and does not match.
 */
const NOT_THE_CONSTRUCTOR =
  / (static( get| set| async)?|\*|([-+=>?:|&,!]+|async|new|extends) function|class( \S+)? extends)$/;

/** Reads up to the opening brace of the constructor, if the class has one. */
function findConstructor(next: Next): Bindings | undefined {
  let [fourth, third, second, last] = ['', '', '', ''];
  for (let token = next(); token; ) {
    const candidate =
      token === '(' &&
      decode(last) === 'constructor' &&
      !NOT_THE_CONSTRUCTOR.test(` ${fourth} ${third} ${second}`);
    const bindings = candidate ? readBindings(next) : void skipGroup(token, next);
    [fourth, third, second, last] = [third, second, last, token];
    token = next();
    if (bindings && token === '{') return bindings;
  }
  return undefined;
}

/** Whether a constructor's body calls `super(...rest)` or `super(...arguments)`. */
function spreadsIntoSuper(next: Next, rest: string | undefined): boolean {
  for (let depth = 1, token = next(); token && depth > 0; token = next()) {
    if (token === 'super') {
      token = next();
      if (token === '(') {
        return next() === '...' && [rest, 'arguments'].includes(next()) && next() === ')';
      }
    }
    depth += +opens(token) - +closes(token);
  }
  return false;
}

/**
 * Whether a function's body forwards all its arguments, as ES5 subclasses do. Uses of
 * `arguments.length` and `arguments[0]` do not count, because compilers emit those for default
 * values.
 */
function handsOnArguments(next: Next, rest: string | undefined): boolean {
  for (let token = next(); token; token = next()) {
    if (token === 'function') {
      while (token && token !== '{') token = next();
      skipGroup(token, next);
    } else if (token === 'arguments' || token === rest) {
      token = next();
      if (token === '[' ? !/^\d/.test(next()) : token[0] !== '.') return true;
    }
  }
  return false;
}

/**
 * The result of reading a function's source up to the end of its parameters. `bindings` is
 * `undefined` for a class without a constructor.
 */
export interface Head {
  bindings: Bindings | undefined;
  isClass: boolean;
  next: Next;
}

export function readHead(source: string): Head {
  const next = tokenize(source);
  let previous = '';
  let token = next();
  let isClass = token === 'class';
  if (isClass) {
    token = next();
    // `class(` starts a method of that name.
    isClass = token !== '(';
  }
  let bindings: Bindings | undefined;
  if (isClass) {
    enterClassBody(token, next);
    bindings = findConstructor(next);
  } else {
    for (; token && token !== '('; previous = token, token = next()) {
      if (token === '=>')
        return { bindings: { list: [{ name: decode(previous) }] }, isClass, next };
      skipGroup(token, next);
    }
    bindings = readBindings(next);
  }
  return { bindings, isClass, next };
}

/**
 * Reads the parameters from the source of a function or class. For a subclass (`derived`) that
 * leaves its arguments to its parent, the result is `undefined`.
 */
export function parseParameters(source: string, derived?: boolean): Parameter[] | undefined {
  const { bindings, isClass, next } = readHead(source);
  if (!bindings) return derived ? undefined : [];
  const forwards = isClass ? spreadsIntoSuper : handsOnArguments;
  return derived && !bindings.list.length && forwards(next, bindings.rest)
    ? undefined
    : bindings.list;
}
