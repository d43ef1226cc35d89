import { badArgument, checkFunction, checkName } from '../errors.js';
import type { Name } from '../names.js';
import type { Callable } from '../values.js';
import { tick } from './clock.js';
import type { InterceptorRecord, Registry, Settings } from './records.js';
import { changed } from './registry.js';

const NONE: Settings = {
  transformer: undefined,
  factory: undefined,
  interceptors: [],
  listeners: [],
};

export function hasSettings(registry: Registry): boolean {
  let level: Registry | undefined = registry;
  while (level !== undefined && level.settings === undefined) level = level.parent;
  return level !== undefined;
}

/** The settings in force: the resolver's own, on top of its ancestors'. */
export const settingsOf = (registry: Registry): Settings =>
  hasSettings(registry) ? mergeSettings(registry) : NONE;

function mergeSettings(registry: Registry): Settings {
  let near: Settings | undefined;
  for (let level: Registry | undefined = registry; level; level = level.parent) {
    const far = level.settings;
    if (!far) continue;
    near = near
      ? {
          transformer: near.transformer ?? far.transformer,
          factory: near.factory ?? far.factory,
          interceptors: [...far.interceptors, ...near.interceptors].sort(
            (a, b) => a.order - b.order,
          ),
          listeners: [...far.listeners, ...near.listeners],
        }
      : far;
  }
  return near as Settings;
}

/** Settings are replaced, never edited, so a resolution under way keeps the lists it started with. */
export function updateSettings(registry: Registry, update: Partial<Settings>): void {
  registry.settings = { ...(registry.settings ?? NONE), ...update };
  changed(registry);
}

export function setAutowired(registry: Registry, on: unknown): void {
  if (typeof on !== 'boolean') throw badArgument('autowired', 'true or false', on);
  registry.autowired = on;
  changed(registry);
}

export function addInterceptor(registry: Registry, name: unknown, run: unknown): void {
  const record: InterceptorRecord = {
    name: name === undefined ? name : checkName('intercept', name),
    run: checkFunction('intercept', run as Callable, name as Name | undefined),
    order: tick(),
  };
  updateSettings(registry, { interceptors: [...(registry.settings ?? NONE).interceptors, record] });
}

/** The interceptors that apply to a name, outermost first. */
export function interceptorsFor(registry: Registry, name: Name): InterceptorRecord[] {
  const { interceptors } = settingsOf(registry);
  return interceptors.length
    ? interceptors.filter((each) => (each.name ?? name) === name)
    : interceptors;
}

export function addListener(registry: Registry, listener: Callable): () => void {
  checkFunction('trace', listener);
  // A function of its own, so that adding one listener twice can be undone once.
  const entry = ((event: unknown) => listener(event)) as Callable;
  const own = (): Callable[] => (registry.settings ?? NONE).listeners;
  updateSettings(registry, { listeners: [...own(), entry] });
  return () => updateSettings(registry, { listeners: own().filter((each) => each !== entry) });
}
