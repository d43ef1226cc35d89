import { parse } from 'acorn';
import { full } from 'acorn-walk';

const keyName = ({ key, computed }) => (computed ? undefined : String(key.name ?? key.value));

function describe(node, name) {
  const optional = node.type === 'AssignmentPattern';
  const target = optional ? node.left : node;
  const parameter = optional ? { optional } : {};
  if (name !== undefined) return name === null ? parameter : { ...parameter, name };
  if (target.type === 'Identifier') parameter.name = target.name;
  if (target.type === 'ObjectPattern') {
    parameter.keys = target.properties
      .filter((each) => each.type === 'Property')
      .map((each) => describe(each.value, keyName(each) ?? null));
  }
  return parameter;
}

const parametersOf = (fn) =>
  (fn?.params ?? []).filter((each) => each.type !== 'RestElement').map((each) => describe(each));

/** For each function, method and class in `code`: its source, and its parameters as acorn reads them. */
export function functionsIn(code, sourceType = 'module') {
  const found = new Map();
  const tree = parse(code, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true });
  full(tree, (node) => {
    if (/^Class(Decl|Expr)/.test(node.type)) {
      const own = node.body.body.find((member) => member.kind === 'constructor');
      found.set(node, [node, own?.value]);
    } else if (/Function(Decl|Expr)/.test(node.type)) found.set(node, [node, node]);
    // A method's source starts at its name, not at the parenthesis where its function node does.
    else if (node.type === 'MethodDefinition' || node.method || /^[gs]et$/.test(node.kind)) {
      found.set(node.value, [node, node.value]);
    }
  });
  return [...found.values()].map(([whole, fn]) => ({
    source: code.slice(whole.start, whole.end),
    parameters: parametersOf(fn),
  }));
}
