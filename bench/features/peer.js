import { shared } from './scenarios.js';

/**
 * A scenario for a peer: the tree as `library` wires it, and then whatever `add` registers. With
 * `withoutLeaf`, that includes the leaf.
 */
export const scenario =
  (library, add, { withoutLeaf, get = library.get } = {}) =>
  ({ tree, others, leaf, root }) => {
    const app = library.wire(withoutLeaf ? others : tree);
    add(app, leaf, shared);
    return () => get(app, root);
  };

/** The tree, with each service under the name that `toName` gives it. */
export const renamed =
  (library, toName) =>
  ({ tree, root }) => {
    const names = new Map(tree.map((service) => [service.name, toName(service)]));
    const graph = tree.map(({ name, needs, ...rest }) => ({
      ...rest,
      name: names.get(name),
      needs: needs.map((need) => names.get(need)),
    }));
    const [app, name] = [library.wire(graph), names.get(root)];
    return () => library.get(app, name);
  };
