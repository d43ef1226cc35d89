/** `fluent-di wire --watch`. It polls, since that works the same for every editor, file system and container. */

import { setTimeout as sleep } from 'node:timers/promises';
import { DependencyResolverException } from '../../core.js';
import { attempt } from '../source/files.js';
import { Disk } from '../source/host.js';
import { filesIn } from '../source/patterns.js';
import { parserForWire, type WireOptions, type WireResult, wire } from './index.js';

const MIN_PAUSE = 100;
/**
 * Pause this many times as long as a check took, so that watching a large project uses about 5% of
 * a core.
 */
const PAUSE_FOR_EACH_LOOK = 20;

async function untilChanged(hasChanged: () => boolean): Promise<void> {
  let pause = MIN_PAUSE;
  while (true) {
    await sleep(pause);
    const started = performance.now();
    if (hasChanged()) return;
    pause = Math.max(MIN_PAUSE, (performance.now() - started) * PAUSE_FOR_EACH_LOOK);
  }
}

/**
 * Runs `wire` after every change, and passes each result or error to `report`. It throws such an
 * error only at the start, for a wrong path or a missing package.
 */
export async function watch(
  patterns: string[],
  options: WireOptions,
  report: (run: WireResult | DependencyResolverException) => void,
): Promise<never> {
  filesIn(patterns);
  const parser = parserForWire();
  const named = (): string | undefined => attempt(() => filesIn(patterns))?.join('\0');
  while (true) {
    const [disk, files] = [new Disk(), named()];
    try {
      // An editor may save a constructor that is only half typed.
      report(wire(patterns, { ...options, keepsChoices: true }, disk, parser));
    } catch (error) {
      if (!(error instanceof DependencyResolverException)) throw error;
      report(error);
    }
    await untilChanged(() => disk.isStale() || named() !== files);
  }
}
