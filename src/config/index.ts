import { type AnyResolver, install } from '../core.js';
import { createReader, readDocument } from './document.js';
import { configError, showProblem } from './problems.js';
import type { Config, ConfigOptions } from './types.js';

export type { Config } from './types.js';

/**
 * Registers what a config describes, or nothing if it has a problem (`ERR_CONFIG` lists them all).
 * A later config replaces these names, and a `register()` in code wins over them.
 */
export function configure<R extends AnyResolver>(
  resolver: R,
  config: Config,
  options: ConfigOptions = {},
): R {
  const reader = createReader('configure', resolver, options);
  const { registrations, problems } = readDocument(config, reader);
  if (problems.length) throw configError(problems.map(showProblem));
  install(reader.registry, 'configure', registrations);
  return resolver;
}
