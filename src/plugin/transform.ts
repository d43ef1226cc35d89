import { RECORD_KEY } from '../core.js';
import type { Peers } from './peers.js';
import { nodesOf, parameterSource, type SyntaxNode } from './syntax.js';
import { classRecord, inlineFunctions, type Target, topLevelFunctions } from './targets.js';

const HELPER = '__fluentDiRecord';
const KEY = JSON.stringify(RECORD_KEY);

/** A declaration, so that it is hoisted. It has types where a type checker may see it. */
function helper(typed: boolean): string {
  const parameters = typed ? '<F,>(f:F,p:string,n?:string):F' : '(f,p,n)';
  const define = (key: string, value: string): string =>
    `Object.defineProperty(f,${key},{value:${value},configurable:true})`;
  return `\n;function ${HELPER}${parameters}{${define(KEY, '{"":p}')};if(n)${define('"name"', 'n')};return f}\n`;
}

/**
 * A getter has no side effect, so an unused class can still be dropped. In TypeScript its key is a
 * sum, or a type checker would compare it with the parent class's and ask for `override`.
 */
function getter(record: Record<string, string>, typed: boolean): string {
  const key = typed ? `[${KEY}+""]` : RECORD_KEY;
  return `static get ${key}(){return ${JSON.stringify(record)}}`;
}

export interface Transformed {
  code: string;
  map: ReturnType<InstanceType<Peers['magic-string']['default']>['generateMap']>;
}

/** Adds the records to a module. One that does not parse is left for the bundler to complain about. */
export function transform(peers: Peers, code: string, id: string): Transformed | undefined {
  const file = id.replace(/\?.*/s, '');
  const extension = /\.[cm]?([jt]sx?)$/.exec(file)?.[1];
  if (!extension || code.includes(`function ${HELPER}`)) return undefined;
  const typed = extension.startsWith('ts');
  const lang = typed ? (extension as 'ts' | 'tsx') : 'jsx';
  const parsed = peers['oxc-parser'].parseSync(file, code, { lang });
  if (parsed.errors.length) return undefined;
  const program = parsed.program as SyntaxNode;
  const output = new peers['magic-string'].default(code);

  const targets: Target[] = program.body.flatMap(topLevelFunctions);
  for (const node of nodesOf(program)) {
    if (node.type === 'CallExpression') targets.push(...inlineFunctions(node));
    const record = node.type === 'ClassBody' ? classRecord(node) : {};
    if (Object.keys(record).length) output.appendLeft(node.start + 1, getter(record, typed));
  }

  const top = program.body.find((statement: SyntaxNode) => !statement.directive)?.start;
  let needsHelper = false;
  for (const [fn, name] of targets) {
    const source = parameterSource(fn);
    if (!source) continue;
    needsHelper = true;
    const rest = (name ? [source, name] : [source]).map((text) => JSON.stringify(text));
    const declared = fn.type === 'FunctionDeclaration';
    // A declared function can be used before its place, so its record goes to the top.
    if (declared && fn.id) output.appendLeft(top, `;${HELPER}(${fn.id.name},${rest});`);
    else {
      output.prependRight(fn.start, ` /*#__PURE__*/${HELPER}(`);
      output.appendLeft(fn.end, `,${rest})${declared ? ';' : ''}`);
    }
  }
  if (needsHelper) output.append(helper(typed));
  if (!output.hasChanged()) return undefined;
  return {
    code: output.toString(),
    map: output.generateMap({ source: file, hires: 'boundary', includeContent: true }),
  };
}
