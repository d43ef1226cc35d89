import { componentsOf } from '../core.js';
import { eagerLinks, type Link, type Service } from './wiring.js';

export interface Cycle {
  members: Set<Service>;
  /**
   * One example path around the cycle, through the link that is at fault. It ends where it starts.
   */
  loop: Service[];
}

const isAlias = ({ registration }: Service): boolean => registration.provider.kind === 'ref';

/**
 * Whether a cycle may pass through this link without an error: it is a property or method argument
 * of a cached service, or leads from an alias to its target.
 */
const canWait = ({ from, member }: Link): boolean =>
  isAlias(from) || (member && from.registration.lifetime !== 'transient');

/** Groups the services so that dependencies come first. Services in one group form a cycle. */
export const inBuildOrder = (services: Service[], follow = eagerLinks): Service[][] =>
  componentsOf(services, (service) => follow(service).map(({ to }) => to));

/** The shortest loop that starts with `link`. */
function loopFrom({ from, to }: Link, members: Set<Service>): Service[] {
  const cameFrom = new Map([[to, from]]);
  for (const service of cameFrom.keys()) {
    for (const link of eagerLinks(service)) {
      if (members.has(link.to) && !cameFrom.has(link.to)) cameFrom.set(link.to, service);
    }
  }
  const loop = [from];
  do loop.push(cameFrom.get(loop.at(-1) as Service) as Service);
  while (loop.at(-1) !== from);
  return loop.reverse();
}

function cyclesAmong(groups: Service[][], isFault: (link: Link) => boolean): Cycle[] {
  return groups.flatMap((group) => {
    const members = new Set(group);
    const fault = group.flatMap(eagerLinks).find((link) => members.has(link.to) && isFault(link));
    return fault ? [{ members, loop: loopFrom(fault, members) }] : [];
  });
}

/** All cycles, including the cycles through properties that the full resolver allows. */
export const anyCyclesOf = (groups: Service[][]): Cycle[] => cyclesAmong(groups, () => true);

/**
 * The cycles that make resolving throw, one for each group of services that need each other.
 * `groups` is the result of `inBuildOrder(services)`.
 */
export function cyclesOf(services: Service[], groups: Service[][]): Cycle[] {
  const betweenAliases = (service: Service): Link[] =>
    service.links.filter(({ to }) => isAlias(to));
  return [
    ...cyclesAmong(groups, (link) => !canWait(link)),
    ...cyclesAmong(inBuildOrder(services.filter(isAlias), betweenAliases), () => true),
  ];
}
