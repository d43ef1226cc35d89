import type { Name } from '../names.js';
import { typeOf } from '../planning/edges.js';
import { undecorated } from '../registration/decorators.js';
import { isMaker, type Registration, type Registry, type Slot } from '../registration/records.js';
import { find } from '../registration/registry.js';

const frozen = Object.freeze;

const contentOf = ({ source }: Slot): object => ({
  value: source?.kind === 'value' ? source.value : undefined,
  reference: source?.kind === 'ref' || source?.kind === 'lazy' ? source.name : undefined,
});

const listOf = <T>(items: T[] | undefined, describe: (item: T) => object): object =>
  frozen((items ?? []).map((item) => frozen(describe(item))));

const parametersOf = (slots: Slot[] | undefined): object =>
  listOf(slots, (slot) => ({
    index: typeof slot.key === 'number' ? slot.key : undefined,
    name: typeof slot.key === 'number' ? undefined : slot.key,
    ...contentOf(slot),
  }));

function snapshot(outer: Registration): object {
  const registration = undecorated(outer);
  const { name, owner, provider, lifetime, factory, params, props, calls } = registration;
  return frozen({
    name,
    singleton: lifetime === 'singleton',
    type: typeOf(owner, registration) ?? null,
    instance: provider.kind === 'value' ? provider.value : (registration.cached?.value ?? null),
    factory: factory ?? null,
    dependencies: isMaker(provider)
      ? frozen({
          parameters: parametersOf(params),
          properties: listOf(props, (slot) => ({ name: slot.key, ...contentOf(slot) })),
          functions: listOf(
            calls?.filter((call) => !call.hook),
            (call) => ({ name: call.key, parameters: parametersOf(call.params) }),
          ),
        })
      : null,
  });
}

/** A registration in the shape of di4js's records. */
export function snapshotOf(registry: Registry, name: Name): object | null {
  const found = find(registry, name);
  if (!found) return null;
  return found.siblings ? listOf(found.siblings, snapshot) : snapshot(found);
}
