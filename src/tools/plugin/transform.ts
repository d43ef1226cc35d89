/**
 * A record is part of what it describes, and nothing outside refers to that. So whatever drops a
 * function or a class, such as a framework that keeps server code from the browser, drops its record.
 *
 * All that is added is plain JavaScript which also passes as strict TypeScript, since a file's name
 * does not tell which of the two it holds by now. It stands on lines of its own, which have no
 * place in the source map, and so do not count for coverage.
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

/** The rest of a call of `DEFINE`. */
const defining = (key: string, value: unknown): string =>
  `,${key},{value:${JSON.stringify(value)},configurable:true})`;

/**
 * A getter has no side effect, so an unused class can still be dropped. In TypeScript its key is a
 * sum, or a type checker would compare it with the parent class's and ask for `override`.
 */
function getter(record: Record<string, string>, { lang }: Script): string {
  const key = lang === 'jsx' ? RECORD_KEY : `[${KEY}+""]`;
  return `static get ${key}(){return ${JSON.stringify(record)}}`;
}

/**
 * Leaves the record in a function's own source, as the key of a look-up that finds nothing. Minifiers
 * drop comments, directives and plain strings, but keep a call. The function keeps its outward form,
 * and so its hoisting, its type and what other compilers make of it.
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

/** Adds the records to a file. What does not parse is left as it is, and reported to `warn`. */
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
