/**
 * Splits a graph into its strongly connected components, which for imports are the import cycles.
 * Only the part of the graph that is asked about is explored. This is Tarjan's algorithm, without
 * recursion.
 */

/** Nodes that all lead to each other, or a single one. */
export interface Component<N> {
  /** A component leads only to those with a lower rank. */
  rank: number;
  nodes: N[];
}

export class Components<N> {
  readonly #next: (node: N) => N[];
  readonly #known = new Map<N, Component<N>>();
  #count = 0;

  constructor(next: (node: N) => N[]) {
    this.#next = next;
  }

  of(node: N): Component<N> {
    if (!this.#known.has(node)) this.#explore(node);
    return this.#known.get(node) as Component<N>;
  }

  /** Whether there is a way from one node to another. */
  leads(from: N, to: N): boolean {
    const start = this.of(from);
    const goal = this.#known.get(to);
    if (!goal) return false;
    const reached = new Set([start]);
    for (const component of reached) {
      if (component === goal) return true;
      if (component.rank > goal.rank) for (const each of this.#after(component)) reached.add(each);
    }
    return false;
  }

  /**
   * Returns a search function: among the nodes reachable from `from`, including `from` itself, it
   * finds the node with the highest score. Only positive scores count.
   */
  highest(scoreOf: (node: N) => number): (from: N) => N | undefined {
    type Best = { node?: N; score: number };
    const bests = new Map<Component<N>, Best>();
    return (from) => {
      const waiting = [this.of(from)];
      for (let top = waiting.pop(); top; top = waiting.pop()) {
        if (bests.has(top)) continue;
        const after = this.#after(top);
        const open = after.filter((each) => !bests.has(each));
        if (open.length) waiting.push(top, ...open);
        else {
          const all: Best[] = [
            ...top.nodes.map((node) => ({ node, score: scoreOf(node) })),
            ...after.map((each) => bests.get(each) as Best),
          ];
          bests.set(
            top,
            all.reduce((best, each) => (each.score > best.score ? each : best), { score: 0 }),
          );
        }
      }
      return bests.get(this.of(from))?.node;
    };
  }

  #after(component: Component<N>): Component<N>[] {
    return component.nodes
      .flatMap((node) => this.#next(node))
      .map((node) => this.of(node))
      .filter((each) => each !== component);
  }

  #explore(first: N): void {
    const open: N[] = [];
    const indexes = new Map<N, number>();
    const path: { index: number; lowest: number; waiting: N[] }[] = [];
    const enter = (node: N): void => {
      const index = open.push(node) - 1;
      indexes.set(node, index);
      path.push({ index, lowest: index, waiting: [...this.#next(node)] });
    };
    enter(first);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const next = top.waiting.pop();
      if (next !== undefined) {
        if (this.#known.has(next)) continue;
        const index = indexes.get(next);
        if (index === undefined) enter(next);
        else top.lowest = Math.min(top.lowest, index);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, top.lowest);
      if (top.lowest < top.index) continue;
      const component = { rank: this.#count++, nodes: open.splice(top.index) };
      for (const node of component.nodes) this.#known.set(node, component);
    }
  }
}
