import { componentsOf } from '../core.js';
import { eagerLinks, type Link, type Service } from './wiring.js';

export interface Cycle {
  members: Set<Service>;
  /** One loop through the fault, which ends where it starts. */
  loop: Service[];
}

const isAlias = ({ registration }: Service): boolean => registration.provider.kind === 'ref';

/** A link that a cycle may have: a member of a cached service, or an alias's target. */
const canWait = ({ from, member }: Link): boolean =>
  isAlias(from) || (member && from.registration.lifetime !== 'transient');

/** The services in groups, each after those it needs. Those in one group need each other. */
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

/** Every cycle, also those that the full resolver joins through properties. */
export const anyCyclesOf = (groups: Service[][]): Cycle[] => cyclesAmong(groups, () => true);

/** The cycles that resolving refuses: one for each tangle. `groups` is their build order. */
export function cyclesOf(services: Service[], groups: Service[][]): Cycle[] {
  const betweenAliases = (service: Service): Link[] =>
    service.links.filter(({ to }) => isAlias(to));
  return [
    ...cyclesAmong(groups, (link) => !canWait(link)),
    ...cyclesAmong(inBuildOrder(services.filter(isAlias), betweenAliases), () => true),
  ];
}
