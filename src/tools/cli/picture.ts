import { type AnyResolver, printable } from '../../core.js';
import {
  captionOf,
  edgeLabel,
  FILLS,
  isDashed,
  isFaulty,
  styleOf,
} from '../../inspect/appearance.js';
import type { Chart } from '../../inspect/graph.js';
import { type Interval, lengthOf, merged, sumOf } from '../../inspect/intervals.js';
import type { Measurement, ServiceRun } from '../../inspect/profile.js';
import { tracedProblems } from '../../inspect/validate.js';
import { tracedWarnings } from '../../inspect/warnings.js';
import {
  type Bar,
  type Box,
  type CheckedPicture,
  isProblem,
  isToBlame,
  type PageData,
  type Timeline,
} from '../drawing/picture.js';
import { explain } from './explain.js';

/**
 * Both are fractions of the timeline's width. `UNSEEN_GAP` is a gap too small to see, and
 * `MAY_GO_UNDRAWN` is how much of a service's work may be left out of the drawing.
 */
const UNSEEN_GAP = 0.001;
const MAY_GO_UNDRAWN = 0.02;

/**
 * The services to mark for a finding: every service of a cycle, both ends of the path to a missing
 * name, and otherwise only the first service on the path.
 */
function concerned<T>(code: string, trail: T[]): T[] {
  if (code === 'ERR_CYCLE') return trail;
  return code === 'ERR_NOT_REGISTERED'
    ? [...trail.slice(0, 1), ...trail.slice(-1)]
    : trail.slice(0, 1);
}

/**
 * Turns a graph into boxes and arrows, marked with the problems and warnings that `check` reports.
 */
export function pictureOf(resolver: AnyResolver, { graph, ids }: Chart): CheckedPicture {
  const { nodes, edges } = graph;
  const boxes = nodes.map(
    (node): Box => ({
      label: printable(node.id),
      caption: captionOf(node),
      style: styleOf(node),
      fill: FILLS[styleOf(node)],
      faulty: isFaulty(node),
      tags: node.tags.map(printable),
      findings: [],
    }),
  );
  const indexes = new Map<string | undefined, number>(nodes.map(({ id }, index) => [id, index]));
  const sharedNames = new Set(nodes.filter(({ id, name }) => id !== name).map(({ name }) => name));
  const isAmbiguous = (index: number): boolean => sharedNames.has(nodes[index]?.name as string);

  const faultyLinks = new Set<string>();
  const findings: CheckedPicture['findings'] = [];
  for (const traced of [...tracedProblems(resolver), ...tracedWarnings(resolver)]) {
    const { code, message } = traced.finding;
    // A service outside the picture has no index.
    const trails = traced.trails.map((trail) => trail.map((each) => indexes.get(ids.find(each))));
    const marked = [...new Set(trails.flatMap((trail) => concerned(code, trail)))].filter(
      (index) => index !== undefined,
    );
    // The message has only names. If several boxes share a name, add the ids of those that are
    // meant.
    const meant = marked.filter(isAmbiguous).map((index) => boxes[index]?.label);
    const finding = {
      code,
      message: meant.length ? `${message} This is about ${meant.join(', ')}.` : message,
    };
    findings.push({ ...finding, label: boxes[marked[0] ?? -1]?.label });
    for (const box of marked.map((index) => boxes[index] as Box)) {
      box.findings.push(finding);
      box.faulty ||= isProblem(finding);
    }
    for (const trail of isProblem(finding) ? trails : [])
      for (let step = 1; step < trail.length; step++)
        faultyLinks.add(`${trail[step - 1]} ${trail[step]}`);
  }

  const arrows = edges.map((edge) => {
    const [from, to] = [edge.from, edge.to].map((id) => indexes.get(id)) as [number, number];
    const faulty = edge.cycle || faultyLinks.has(`${from} ${to}`);
    return { from, to, label: edgeLabel(edge), dashed: isDashed(edge), faulty };
  });
  return { boxes, arrows, findings };
}

/**
 * The intervals of a service's work that are worth drawing. Every build does tiny bits of work
 * before and after each wait, and those are left out.
 */
function visibleWork(
  { work, start, underWay, isSkipped, unfinished }: ServiceRun,
  total: number,
): Interval[] {
  if (isSkipped) return [];
  const parts = merged(work, total * UNSEEN_GAP).sort((a, b) => lengthOf(a) - lengthOf(b));
  const ready = start + sumOf(underWay) - sumOf(work);
  // A service that has run gets at least one mark, however quick it was. The mark comes after its
  // wait.
  const mark =
    unfinished === 'waiting'
      ? undefined
      : parts.findLast(([, to]) => to >= ready - total * UNSEEN_GAP);
  let spare = total * MAY_GO_UNDRAWN;
  const visible = parts.filter((part) => {
    spare -= lengthOf(part);
    return spare < 0;
  });
  return visible.length || !mark ? merged(visible) : [mark];
}

/** When a service did most of its own work. */
function mainTimeOf({ work, start, waited }: Bar): number {
  const [longest] = [...work].sort((a, b) => lengthOf(b) - lengthOf(a));
  return longest?.[0] ?? start + waited;
}

/** `boxes` has the ids in the graph. `hang` says why the start-up was cut short, if it was. */
export function timelineOf(
  { total, services, criticalPath, failure }: Measurement,
  boxes = new Set<string>(),
  hang?: string,
): Timeline {
  const critical = new Set(criticalPath);
  const bars = services.map(
    (run): Bar => ({
      label: printable(run.id),
      hasBox: boxes.has(run.id),
      start: run.start,
      waited: Math.max(sumOf(run.underWay) - sumOf(run.work), 0),
      own: run.isSkipped ? 0 : sumOf(run.work),
      underWay: merged(run.underWay, total * UNSEEN_GAP),
      work: visibleWork(run, total),
      builds: run.builds,
      critical: critical.has(run),
      failure: run.failure && explain(run.failure[0]),
      isSkipped: run.isSkipped,
      unfinished: hang === undefined ? undefined : run.unfinished,
    }),
  );
  // Sort by when each service did its own work, so that the bars run down like stairs.
  bars.sort((a, b) => mainTimeOf(a) - mainTimeOf(b));
  return {
    total,
    bars,
    criticalPath: criticalPath.map(({ id }) => printable(id)),
    failure: hang ?? (failure && explain(failure[0])),
    isCutShort: hang !== undefined,
  };
}

/** An uncaught error may come from any service, so nothing that was under way is to blame or decided the total. */
export function withoutBlame(timeline: Timeline): Timeline {
  const bars = timeline.bars.map(
    (bar): Bar => ({
      ...bar,
      critical: false,
      unfinished: bar.unfinished === 'working' ? 'interrupted' : bar.unfinished,
    }),
  );
  return { ...timeline, bars, criticalPath: [] };
}

/** The page of a profile, on which what has failed or hangs is marked as faulty. */
export function withTimeline(picture: CheckedPicture, timeline: Timeline): PageData {
  const blamed = new Set(timeline.bars.filter(isToBlame).map(({ label }) => label));
  const boxes = picture.boxes.map((box) =>
    blamed.has(box.label) ? { ...box, faulty: true } : box,
  );
  return { ...picture, boxes, timeline };
}
