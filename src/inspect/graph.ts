import {
  type AnyResolver,
  allOf,
  cannotResolve,
  checkName,
  containerFor,
  find,
  fullResolver,
  isDeferred,
  type Key,
  type Lifetime,
  labelOf,
  type Name,
  notRegistered,
  type Registration,
  type Registry,
  ref,
} from '../core.js';
import { cyclesOf, inBuildOrder } from './cycles.js';
import { Ids } from './ids.js';
import { type Link, type Need, type Service, wiringOf } from './wiring.js';

export interface GraphNode {
  /** The name, with `#2` and so on added where several nodes share it. */
  id: string;
  name: string;
  kind: 'class' | 'function' | 'value' | 'alias' | 'fromScope' | 'resolver' | 'missing';
  /** `null` for an alias, the resolver and a missing name. */
  lifetime: Lifetime | null;
  tags: string[];
  /** The service is part of a cycle that makes resolving throw. */
  cycle: boolean;
}

export interface GraphEdge {
  /** The id of the dependent. */
  from: string;
  to: string;
  kind: 'ref' | 'optional' | 'lazy' | 'tagged';
  /** Is set on a lazy edge that goes through `unitOfWork()`. */
  unit?: true;
  /** Given to a property or method, not to the constructor. */
  member: boolean;
  cycle: boolean;
}

/** The services and what each needs, as plain data. */
export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** The ids of all nodes that are not missing, dependencies first. Lazy edges do not count. */
  order: string[];
}

const KINDS = {
  class: 'class',
  function: 'function',
  value: 'value',
  ref: 'alias',
  supplied: 'fromScope',
  builtin: 'resolver',
  empty: 'missing',
} as const;

function edgeKind({ leaf }: Need): GraphEdge['kind'] {
  if (isDeferred(leaf)) return 'lazy';
  if (leaf.kind === 'tagged') return leaf.kind;
  return leaf.kind === 'ref' && leaf.absent !== 'error' ? 'optional' : 'ref';
}

function startsFor(registry: Registry, name: Name): Registration[] {
  const found = find(registry, name);
  if (found) return allOf(found);
  throw cannotResolve(notRegistered(registry, ref(name)), [name]);
}

/**
 * The service inside all its decorators, since the graph shows them as one node. A decorator's
 * first link leads to the service that it wraps.
 */
const innermost = (service: Service): Service =>
  service.registration.inner ? innermost((service.links[0] as Link).to) : service;

/** A graph, and the ids that it has given to its services. */
export interface Chart {
  graph: Graph;
  ids: Ids;
}

/** The graph of all services, or of `name` and what it needs. Nothing is built. */
export function graph(resolver: AnyResolver, name?: Key): Graph {
  return chart(resolver, name).graph;
}

export function chart(resolver: AnyResolver, name?: Key): Chart {
  const registry = containerFor('graph', fullResolver(resolver));
  const services = wiringOf(
    registry,
    name === undefined ? name : startsFor(registry, checkName('graph', name)),
  );
  const groups = inBuildOrder(services);
  const tangles = new Map<Service, unknown>();
  for (const { members } of cyclesOf(services, groups)) {
    for (const member of members) tangles.set(member, members).set(innermost(member), members);
  }

  const nodes = new Map<Service | Name, GraphNode>();
  const ids = new Ids();
  for (const service of services.filter(({ registration }) => !registration.inner)) {
    const { provider, lifetime, tags = [] } = service.registration;
    const kind = KINDS[provider.kind];
    nodes.set(service, {
      id: ids.add(service),
      name: labelOf(service.registration.name),
      kind,
      lifetime: ['alias', 'resolver', 'missing'].includes(kind) ? null : lifetime,
      tags: tags.map(labelOf),
      cycle: tangles.has(service),
    });
  }

  function idOf(outer: Service | Name): string {
    const target = typeof outer === 'object' ? innermost(outer) : outer;
    if (typeof target !== 'object' && !nodes.has(target)) {
      const missing = { kind: 'missing', lifetime: null, cycle: false } as const;
      nodes.set(target, { id: ids.add(target), name: labelOf(target), tags: [], ...missing });
    }
    return (nodes.get(target) as GraphNode).id;
  }

  const edges = new Map<string, GraphEdge>();
  function connect(from: Service, to: Service | Name, need: Need): void {
    const kind = edgeKind(need);
    const cycle =
      kind !== 'lazy' && tangles.has(from) && tangles.get(from) === tangles.get(to as Service);
    const edge: GraphEdge = { from: idOf(from), to: idOf(to), kind, member: need.member, cycle };
    if (need.leaf.kind === 'unit') edge.unit = true;
    edges.set(JSON.stringify(edge), edge);
  }
  for (const service of services) {
    for (const link of service.links.slice(service.registration.inner ? 1 : 0))
      connect(service, link.to, link);
    for (const need of service.loose)
      if ('name' in need.leaf) connect(service, need.leaf.name, need);
  }

  const order = [...new Set(groups.flat().map(idOf).reverse())].reverse();
  return { graph: { nodes: [...nodes.values()], edges: [...edges.values()], order }, ids };
}
