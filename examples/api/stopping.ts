import { token } from 'fluent-di';

/** Aborted as soon as the application begins to shut down. Loops and event streams end on it. */
export const STOPPING = token<AbortSignal>('stop signal');
