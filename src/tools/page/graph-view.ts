/** The two graph views: all services, and one service with its neighbours. */

import {
  type Bar,
  type Box,
  isProblem,
  isToBlame,
  type PageData,
  remarksOn,
  showTime,
} from '../drawing/picture.js';
import { linkTo } from './address.js';
import { Canvas } from './canvas.js';
import { type Child, counted, firstOf, h, serviceLink } from './dom.js';
import { countOf, failure, failuresOf, listOf } from './findings.js';
import { type Focus, focusOn, type Side } from './focus.js';

/** The content of the main part of the page. */
export interface Shown {
  title: string;
  header: Child[];
  body?: Canvas | HTMLElement | undefined;
}

/** Up to this many services are drawn all at once while none is selected. */
const MAX_OVERVIEW = 150;

/** How many boxes are drawn on each side of the selected one: at first, and on request. */
const NEAREST = 24;
const WHOLE = 300;

const MAX_NEIGHBOURS = 40;

/**
 * The index of the box that the header mentions first: a service that failed or hangs, or else the
 * service of the first finding.
 */
function firstAtFault({ boxes, findings, timeline }: PageData): number | undefined {
  const blamed = timeline?.bars.find((bar) => bar.hasBox && isToBlame(bar));
  const label = (blamed ?? findings.find((each) => each.label !== undefined))?.label;
  return label === undefined ? undefined : boxes.findIndex((box) => box.label === label);
}

export function overview(data: PageData): Shown {
  const { boxes, arrows, findings, timeline } = data;
  const fits = boxes.length <= MAX_OVERVIEW;
  const advice = fits
    ? 'Select one to see only what it needs and what needs it.'
    : 'That is too many for one picture. Search for one, or select it in the list.';
  const size = `${counted(boxes.length, 'service')}, with ${counted(arrows.length, 'link')}`;
  const header = [
    h('h2', {}, 'All services'),
    ...failuresOf(timeline),
    h('p', {}, h('b', {}, `${countOf(findings)}.`), ` ${size}. ${advice}`),
    ...listOf(findings),
  ];
  return {
    title: 'All services',
    header,
    body: fits ? new Canvas(data, undefined, firstAtFault(data)) : undefined,
  };
}

export function unknownService(label: string): Shown {
  const title = `No service named ${label}`;
  const advice = h(
    'p',
    {},
    'It may have been renamed. Search for it, or see ',
    h('a', { href: '#all' }, 'all services'),
    '.',
  );
  return { title, header: [h('h2', {}, title), advice] };
}

function neighbours(verb: string, { direct, count }: Side): HTMLElement {
  const further = count > direct.length ? ` (${count.toLocaleString('en')} at any distance)` : '';
  const text = direct.length
    ? `${verb} ${counted(direct.length, 'service')} directly${further}: `
    : `${verb} nothing.`;
  return h('div', { class: 'neighbours' }, text, ...firstOf(direct, MAX_NEIGHBOURS, serviceLink));
}

function timeOf(bar: Bar | undefined): HTMLElement {
  if (!bar) return h('p', {}, 'It was not built at start-up.');
  if (bar.isSkipped) return failure('It never ran, since something that it needs had failed.');
  if (bar.failure !== undefined)
    return failure(`It failed after ${showTime(bar.own)}: ${bar.failure}`);
  if (bar.unfinished === 'working')
    return failure(`It had not finished after ${showTime(bar.own)} in its own code.`);
  const remarks = [...remarksOn(bar), ...(bar.critical ? ['on the critical path'] : [])];
  const times = `${showTime(bar.own)} in its own code, ${showTime(bar.waited)} waiting`;
  return h('p', {}, `Start-up: ${[times, ...remarks].join('; ')}.`);
}

function whatIsLeftOut({ leftOut }: Focus, label: string, isWhole: boolean): Child {
  if (!leftOut) return undefined;
  const more = isWhole
    ? 'Select a box that is marked “…” to go on from there.'
    : h('a', { href: linkTo(label, true) }, 'Draw more');
  return h('p', {}, `The picture leaves out ${counted(leftOut, 'service')}. `, more);
}

export function serviceView(data: PageData, index: number, isWhole: boolean): Shown {
  const { label, caption, tags, findings, faulty } = data.boxes[index] as Box;
  const focus = focusOn(data, index, isWhole ? WHOLE : NEAREST);
  const bar = data.timeline?.bars.find((each) => each.label === label);
  const isUnexplained = faulty && !findings.some(isProblem) && !(bar && isToBlame(bar));
  const header = [
    h(
      'h2',
      {},
      label,
      h('small', {}, caption),
      ...tags.map((tag) => h('small', {}, `tag: ${tag}`)),
    ),
    ...listOf(findings),
    isUnexplained &&
      failure('It is part of a problem that is reported on a neighbour: follow the red arrows.'),
    data.timeline && timeOf(bar),
    neighbours('Needs', focus.needs),
    neighbours('Is needed by', focus.neededBy),
    whatIsLeftOut(focus, label, isWhole),
  ];
  return { title: label, header, body: new Canvas(focus, 0) };
}
