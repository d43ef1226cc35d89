/** A picture whose boxes are links, with its zoom and its legend. */

import type { Point } from '../drawing/layout.js';
import type { Box, Picture } from '../drawing/picture.js';
import { toSvg } from '../drawing/svg.js';
import { linkTo } from './address.js';
import { h } from './dom.js';

/**
 * A picture opens fitted to its pane, but scaled so that service names are between 12 and 17 px.
 */
const OPENING_SCALE = { min: 0.86, max: 1.2 };
const SCALE = { min: 0.05, max: 3 };
const ZOOM_STEP = 1.25;
const MARGIN = 12;

const KINDS = {
  singleton: 'singleton',
  scoped: 'scoped',
  transient: 'transient',
  other: 'value or alias',
  missing: 'missing',
};

const within = ({ min, max }: typeof SCALE, scale: number): number =>
  Math.min(max, Math.max(min, scale));

function centreOf(element: Element): Point {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}

function overlap(first: Element, second: Element): boolean {
  const [a, b] = [first.getBoundingClientRect(), second.getBoundingClientRect()];
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/**
 * How far `frame` has to scroll to show `element` with a margin. If the element is too large to
 * fit, its top left corner is shown.
 */
function overhang(element: Element, frame: DOMRect): ScrollToOptions {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  return {
    left: Math.min(left - MARGIN - frame.left, Math.max(0, right + MARGIN - frame.right)),
    top: Math.min(top - MARGIN - frame.top, Math.max(0, bottom + MARGIN - frame.bottom)),
  };
}

function linkBoxes(svg: SVGSVGElement, { boxes }: Picture, selected: number | undefined): void {
  for (const group of svg.querySelectorAll<SVGGElement>('.box')) {
    const index = Number(group.dataset.box);
    const { label, cut } = boxes[index] as Box;
    const link = document.createElementNS(svg.namespaceURI, 'a');
    link.setAttribute('href', linkTo(label));
    const lines = [...group.querySelectorAll('text')].map(({ textContent }) => textContent);
    link.setAttribute('aria-label', lines.join(', '));
    group.classList.toggle('selected', index === selected);
    group.classList.toggle('cut', !!cut);
    group.replaceWith(link);
    link.append(group);
    const light = (isLit: boolean) => (): void => {
      for (const line of svg.querySelectorAll(`[data-from="${index}"], [data-to="${index}"]`))
        line.classList.toggle('lit', isLit);
    };
    for (const event of ['pointerenter', 'focus']) link.addEventListener(event, light(true));
    for (const event of ['pointerleave', 'blur']) link.addEventListener(event, light(false));
  }
}

/** Explains the marks that the picture has. */
function legendOf(svg: SVGSVGElement, { boxes, arrows }: Picture): HTMLElement[] {
  const notes = [...svg.querySelectorAll('.note')].map(({ textContent }) => textContent ?? '');
  const marks = [
    'An arrow points at what is needed.',
    arrows.some(({ dashed }) => dashed) && 'A dashed one is lazy or optional.',
    notes.some((note) => note.startsWith('+ ')) &&
      '“+ name” stands for an arrow to it, and “named in 7” counts those.',
    boxes.some(({ cut }) => cut) && '“…” marks neighbours that are left out: select the box.',
  ];
  return [
    ...Object.entries(KINDS)
      .filter(([style]) => boxes.some((box) => box.style === style))
      .map(([style, text]) => h('span', {}, h('i', { class: `dot ${style}` }), text)),
    ...marks.filter(Boolean).map((text) => h('span', {}, text)),
  ];
}

export class Canvas {
  readonly elements: HTMLElement[];
  readonly #pane: HTMLElement;
  readonly #svg: SVGSVGElement;
  /** The box that is kept in view. */
  readonly #subject: Element | null;
  #scale = 1;

  constructor(picture: Picture, selected: number | undefined, subject = selected) {
    // Without tabindex -1, Firefox makes the pane a Tab stop. That is not needed, because tabbing
    // to its links already scrolls it.
    this.#pane = h('div', { class: 'canvas', tabindex: '-1' });
    this.#pane.innerHTML = toSvg(picture, selected);
    this.#svg = this.#pane.firstElementChild as SVGSVGElement;
    this.#svg.querySelector('title')?.remove();
    this.#svg.setAttribute('role', 'group');
    this.#svg.setAttribute('aria-label', 'Services and what they need');
    linkBoxes(this.#svg, picture, selected);
    this.#subject = this.#svg.querySelector(`[data-box="${subject}"]`);
    this.#pane.addEventListener('wheel', (event) => this.#onWheel(event), { passive: false });

    const button = (key: string, text: string, title: string): HTMLElement => {
      const element = h(
        'button',
        { type: 'button', title: `${title} (${key})`, 'aria-label': title },
        text,
      );
      element.addEventListener('click', () => this.press(key));
      return element;
    };
    const zoom = h(
      'div',
      { class: 'zoom' },
      button('-', '−', 'Zoom out'),
      button('+', '+', 'Zoom in'),
      button('0', 'Fit', 'Fit all'),
    );
    this.elements = [this.#pane, h('footer', {}, zoom, ...legendOf(this.#svg, picture))];
  }

  /**
   * Sets the first zoom and scroll position. Call it once the elements are in the page and have a
   * size.
   */
  open(): void {
    this.#resize(within(OPENING_SCALE, this.#fittingScale()));
    const box = this.#subject ?? this.#svg.querySelector('.box');
    if (box) this.#scroll(centreOf(box), centreOf(this.#pane));
    this.reveal();
  }

  /**
   * Scrolls as little as possible to show the whole subject box. In a narrow window, the page
   * itself is scrolled too.
   */
  reveal(): void {
    // Firefox's scrollIntoView() misjudges the place of an element in an SVG.
    const [subject, pane] = [this.#subject, this.#pane];
    if (!subject) return;
    const { x, y } = pane.getBoundingClientRect();
    pane.scrollBy(overhang(subject, new DOMRect(x, y, pane.clientWidth, pane.clientHeight)));
    scrollBy(overhang(subject, new DOMRect(0, 0, innerWidth, innerHeight)));
  }

  press(key: string): void {
    if (key === '+' || key === '=') this.#zoomTo(this.#scale * ZOOM_STEP);
    else if (key === '-') this.#zoomTo(this.#scale / ZOOM_STEP);
    else if (key === '0') this.#zoomTo(Math.min(this.#fittingScale(), OPENING_SCALE.max));
  }

  #fittingScale(): number {
    const { width, height } = this.#svg.viewBox.baseVal;
    // Subtract a pixel, so that rounding does not cause a scroll bar.
    return Math.min((this.#pane.offsetWidth - 1) / width, (this.#pane.offsetHeight - 1) / height);
  }

  #resize(scale: number): void {
    const { width, height } = this.#svg.viewBox.baseVal;
    this.#scale = scale;
    Object.assign(this.#svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  }

  /** Moves the picture so that the point at `from` in the window is at `to`. */
  #scroll(from: Point, to: Point): void {
    this.#pane.scrollBy(from.x - to.x, from.y - to.y);
  }

  /**
   * Zooms around the subject box or, if that has been scrolled out of view, around the pane's
   * centre.
   */
  #zoomTo(scale: number): void {
    const subject = this.#subject && overlap(this.#subject, this.#pane) ? this.#subject : undefined;
    const fixed = centreOf(subject ?? this.#pane);
    const before = this.#svg.getBoundingClientRect();
    this.#resize(within(SCALE, scale));
    const after = this.#svg.getBoundingClientRect();
    const growth = after.width / before.width;
    const x = after.x + (fixed.x - before.x) * growth;
    const y = after.y + (fixed.y - before.y) * growth;
    this.#scroll({ x, y }, fixed);
    if (subject) this.reveal();
  }

  /** Browsers report a pinch on a touchpad as a wheel event with Ctrl held. */
  #onWheel(event: WheelEvent): void {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.#zoomTo(this.#scale * Math.exp(-event.deltaY / 400));
  }
}
