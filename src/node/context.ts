import { AsyncLocalStorage } from 'node:async_hooks';
import type { IDependencyResolver } from '../core.js';

export const storage: AsyncLocalStorage<IDependencyResolver> = new AsyncLocalStorage();

/** For an error that has no caller left to go to. */
export const warn = (error: unknown): void => process.emitWarning(error as Error);
