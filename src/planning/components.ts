/**
 * Groups the nodes reachable from `starts` into strongly connected components. A component is
 * listed after the components that it leads to. This is Tarjan's algorithm with an explicit stack,
 * so that a deep graph cannot overflow the call stack.
 */
export function componentsOf<T>(starts: Iterable<T>, next: (node: T) => T[]): T[][] {
  const components: T[][] = [];
  /** A node's place in `unplaced`, and `Infinity` once it is in a component. */
  const places = new Map<T, number>();
  const unplaced: T[] = [];
  const visits = [{ place: -1, low: -1, edges: [...starts].values() }];
  for (let visit = visits[0]; visit; visit = visits.at(-1)) {
    const { done, value: node } = visit.edges.next();
    if (done) {
      visits.pop();
      const caller = visits.at(-1);
      if (!caller) break;
      if (visit.low < visit.place) caller.low = Math.min(caller.low, visit.low);
      else {
        const component = unplaced.splice(visit.place);
        for (const member of component) places.set(member, Infinity);
        components.push(component);
      }
    } else if (places.has(node)) visit.low = Math.min(visit.low, places.get(node) as number);
    else {
      const place = unplaced.push(node) - 1;
      places.set(node, place);
      visits.push({ place, low: place, edges: next(node).values() });
    }
  }
  return components;
}
