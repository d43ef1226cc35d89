/** `fluent-di wire --watch`. It polls, since that works the same for every editor, file system and container. */

import { setTimeout as sleep } from 'node:timers/promises';
import { DependencyResolverException } from '../../core.js';
import { attempt } from '../source/files.js';
import { Disk } from '../source/host.js';
import { filesIn } from '../source/patterns.js';
import { parserForWire, type WireOptions, type WireResult, wire } from './index.js';

const MIN_PAUSE = 100;
/** A large project is looked at less often, so that the watch keeps a processor busy for a twentieth of the time. */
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

/** Reports the result of each run, or why that has failed. It throws only at first, for a wrong path or a missing package. */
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
