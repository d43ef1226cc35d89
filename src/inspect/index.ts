export { toDot } from './dot.js';
export { type Graph, graph } from './graph.js';
export { toMermaid } from './mermaid.js';
export { profile } from './profile.js';
export { toTree } from './tree.js';
export { type Problem, validate } from './validate.js';
export { warnings } from './warnings.js';
