/**
 * Adds a *record* of the parameter names to each class and function, before a minifier renames
 * them.
 *
 * A record sits inside the class or function that it describes, and nothing else refers to it. So a
 * tool that drops the function, such as a framework that keeps server code out of the browser,
 * drops the record too.
 *
 * The added code is plain JavaScript that also passes as strict TypeScript, because by this stage a
 * file's extension does not tell which of the two it holds. It goes on lines of its own, which are
 * not in the source map and so do not count for coverage.
 */

import { printable, RECORD_KEY } from '../../core.js';
import { type Ast, type FunctionNode, type Node, nodesOf } from '../source/syntax.js';
import type { Peers } from './peers.js';
import { type Script, scriptsIn } from './scripts.js';
import {
  classRecord,
  inlineFunctions,
  namesUsedAsValues,
  parameterSource,
  type Target,
  topLevelFunctions,
} from './targets.js';

type Output = InstanceType<Peers['magic-string']['default']>;

const KEY = JSON.stringify(RECORD_KEY);
const DEFINE = 'globalThis.Object.defineProperty(';

/** The remaining arguments of a `DEFINE` call, and its closing parenthesis. */
const defining = (key: string, value: unknown): string =>
  `,${key},{value:${JSON.stringify(value)},configurable:true})`;

/**
 * The record for a class, as a static getter. A getter has no side effect, so an unused class can
 * still be tree-shaken. In TypeScript the key is written as `["…"+""]`, or a type checker would
 * compare it with the base class's getter and ask for `override`.
 */
function getter(record: Record<string, string>, { lang }: Script): string {
  const key = lang === 'jsx' ? RECORD_KEY : `[${KEY}+""]`;
  return `static get ${key}(){return ${JSON.stringify(record)}}`;
}

/**
 * Puts the record into a function's body, as the key of a property lookup that finds nothing.
 * Minifiers drop comments, directives and unused strings, but keep a call. The function is not
 * wrapped, so its hoisting, its type and its treatment by other compilers stay the same.
 */
function mark(
  output: Output,
  { body }: FunctionNode,
  source: string,
  offset: number,
  gap: string,
): void {
  const key = `${RECORD_KEY}:${encodeURI(source).replaceAll("'", '%27')}`;
  const lookUp = `globalThis.Reflect.get(globalThis,"${key}")`;
  if (!body) return;
  if (body.type === 'BlockStatement') {
    const at =
      body.body.findLast((each) => 'directive' in each && each.directive)?.end ?? body.start + 1;
    output.appendLeft(offset + at, `${gap};${lookUp};${gap}`);
  } else output.appendLeft(offset + body.start, `(${lookUp},`).appendRight(offset + body.end, ')');
}

function record(
  output: Output,
  program: Ast.Program,
  nodes: Node[],
  script: Script,
  gap: string,
): void {
  const { offset } = script;
  const used = namesUsedAsValues(nodes);
  const targets: Target[] = program.body
    .flatMap(topLevelFunctions)
    .filter(({ holder }: Target) => typeof holder !== 'string' || used.has(holder));
  for (const node of nodes) {
    if (node.type === 'CallExpression') targets.push(...inlineFunctions(node));
    const members = node.type === 'ClassBody' ? classRecord(node) : {};
    if (Object.keys(members).length)
      output.appendLeft(offset + node.start + 1, gap + getter(members, script) + gap);
  }

  for (const { fn, holder, name } of targets) {
    const source = parameterSource(fn);
    if (!source) continue;
    if (holder) mark(output, fn, source, offset, gap);
    else {
      const rest = defining(KEY, { '': source });
      const end = fn.type === 'FunctionDeclaration' ? ';' : '';
      output.prependRight(offset + fn.start, ` /*#__PURE__*/${DEFINE}`.repeat(name ? 2 : 1));
      output.appendLeft(offset + fn.end, rest + (name ? defining('"name"', name) : '') + end);
    }
  }
}

export interface Transformed {
  code: string;
  map: ReturnType<Output['generateMap']>;
}

export interface TransformOptions {
  warn?: (text: string) => void;
  /** Adds no lines, for a tool chain in which a later step may drop this one's source map. */
  keepLines?: boolean;
}

/**
 * Adds the records to a file. A script that does not parse is left unchanged, and reported to
 * `warn`.
 */
export function transform(
  peers: Peers,
  code: string,
  id: string,
  { warn, keepLines }: TransformOptions = {},
): Transformed | undefined {
  if (code.includes(RECORD_KEY)) return undefined;
  const file = id.replace(/\?.*/s, '');
  const output = new peers['magic-string'].default(code);
  for (const script of scriptsIn(code, id)) {
    const { errors, program } = peers['oxc-parser'].parseSync(file, script.code, {
      lang: script.lang,
    });
    if (!errors.length)
      record(
        output,
        program,
        [...nodesOf(program, peers['oxc-parser'].visitorKeys)],
        script,
        keepLines ? '' : '\n',
      );
    else
      warn?.(
        `No names were recorded in ${printable(file)}: ${printable(errors[0]?.message)}. Exclude it, or compile it first.`,
      );
  }
  if (!output.hasChanged()) return undefined;
  return {
    code: output.toString(),
    map: output.generateMap({ source: file, hires: 'boundary', includeContent: true }),
  };
}
