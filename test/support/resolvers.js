import { createResolver } from '../../src/index.ts';
import { createResolver as createSmall } from '../../src/lite/index.ts';

/** For tests that both resolvers must pass. */
export const RESOLVERS = { 'the full resolver': createResolver, 'the small resolver': createSmall };
