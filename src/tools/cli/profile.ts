/** `fluent-di profile`: starts the application, shows the times, and shuts it down. */

import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import {
  awaitedIn,
  type Container,
  containerFor,
  type IDependencyResolver,
  listNames,
} from '../../core.js';
import { chart } from '../../inspect/graph.js';
import type { Ids } from '../../inspect/ids.js';
import { type Measurement, measure, Stopwatch } from '../../inspect/profile.js';
import { shutdown } from '../../node/shutdown.js';
import type { Bar, Timeline } from '../drawing/picture.js';
import { toBars } from './bars.js';
import type { Outcome, Terminal } from './commands.js';
import { explain } from './explain.js';
import { toHtml } from './html.js';
import { pictureOf, timelineOf, withoutBlame, withTimeline } from './picture.js';
import type { Job } from './usage.js';
import {
  catchSignals,
  type Interruption,
  showInterruption,
  statusAfter,
  waitFor,
} from './waiting.js';

/** A disposer that hangs must not keep the command from ending. */
const DISPOSAL_TIMEOUT = 10_000;

/** After this many milliseconds, the command says what it is waiting for. */
const PATIENCE = 3000;

const withAttached = (container: Container): Container[] => [
  container,
  ...[...(container.attached ?? [])].flatMap(withAttached),
];

/** The builds, hooks and calls that are under way in a resolver, its ancestors and its attached children. */
function tasksOf(container: Container): ReturnType<typeof awaitedIn> {
  const levels = withAttached(container);
  for (let level = container.parent; level; level = level.parent) levels.push(level);
  return levels.flatMap((level) => awaitedIn(level));
}

function busyIn(container: Container, ids: Ids): string[] {
  return tasksOf(container).flatMap(({ build, instance }) => {
    const at = build ?? instance;
    return at ? ids.findOrAdd({ registration: at.registration, home: at.container }) : [];
  });
}

/**
 * Abandons the tasks of an interrupted start-up, because disposal would otherwise wait for them.
 */
function abandonStart(container: Container): void {
  for (const task of tasksOf(container)) {
    task.abandon('for good');
    if (task.kind === 'call') task.end();
  }
}

const waitingFor = (ids: string[]): string =>
  ids.length ? `still waiting for ${listNames(ids)}` : 'still waiting';

function startFailure(failure: string, bars: Bar[]): string {
  const labels = bars.filter((bar) => bar.failure === failure).map(({ label }) => label);
  return `start() failed${labels.length ? ` in ${labels.join(', ')}` : ''}: ${failure}`;
}

function notesOn({ bars, failure, isCutShort, disposalFailure }: Timeline): string[] {
  const others = bars.filter((bar) => bar.failure !== undefined && bar.failure !== failure);
  return [
    ...(failure === undefined ? [] : [isCutShort ? failure : startFailure(failure, bars)]),
    ...others.map((bar) => `${bar.label} failed: ${bar.failure}`),
    ...(disposalFailure === undefined ? [] : [disposalFailure]),
  ];
}

export async function profileStart(
  resolver: IDependencyResolver,
  { file, out }: Job,
  { show, tell }: Terminal,
): Promise<Outcome> {
  const container = containerFor('profile', resolver);
  const drawn = chart(resolver);
  const { ids } = drawn;
  // Make the picture now, because disposal removes the resolver's registrations.
  const picture = out && pictureOf(resolver, drawn);
  const boxes = new Set(drawn.graph.nodes.map(({ id }) => id));
  let interruption: Interruption | undefined;

  function writePage(timeline: Timeline): void {
    if (picture) writeFileSync(out, toHtml(basename(file), withTimeline(picture, timeline)));
  }

  function publish(timeline: Timeline): Timeline {
    show({ status: 0, text: toBars(timeline) });
    writePage(timeline);
    return timeline;
  }

  async function start(): Promise<Timeline> {
    const watch = new Stopwatch(container, ids);
    // If the wiring file called `start()` itself, those builds began before the stopwatch existed,
    // so fall back to the container's tasks.
    const awaited = (): string =>
      waitingFor(watch.holdUps().length ? watch.holdUps() : busyIn(container, ids));
    const result = await waitFor<Measurement | Timeline>(
      {
        work: () => measure(resolver, watch),
        patience: PATIENCE,
        reminder: () => `start() is ${awaited()}. Ctrl+C shows the times so far.`,
        instead(why) {
          interruption = why;
          const hang = showInterruption('start()', awaited(), why);
          abandonStart(container);
          const timeline = timelineOf(watch.stop(), boxes, hang);
          return publish(why.kind === 'uncaught' ? withoutBlame(timeline) : timeline);
        },
      },
      tell,
    );
    return 'bars' in result ? result : publish(timelineOf(result, boxes));
  }

  /** Shuts the application down, and returns a description of the failure if there was one. */
  function stop(): Promise<string | undefined> {
    const awaited = (): string => waitingFor(busyIn(container, ids));
    return waitFor(
      {
        work: () =>
          shutdown(resolver, { timeout: DISPOSAL_TIMEOUT }).then(
            () => undefined,
            (error) => `Disposal failed: ${explain(error)}`,
          ),
        patience: PATIENCE,
        reminder: () => `Disposal is ${awaited()}.`,
        instead(why) {
          interruption ??= why;
          return showInterruption('Disposal', awaited(), why);
        },
      },
      tell,
    );
  }

  catchSignals();
  const timeline = await start().catch(async (error) => {
    await stop();
    throw error;
  });
  timeline.disposalFailure = await stop();
  if (timeline.disposalFailure !== undefined) writePage(timeline);
  const hasFailed = (timeline.failure ?? timeline.disposalFailure) !== undefined;
  if (!hasFailed) return { status: 0, text: '' };
  return { status: statusAfter(interruption), text: '', note: notesOn(timeline).join('\n') };
}
