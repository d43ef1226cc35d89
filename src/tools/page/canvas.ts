/** A picture whose boxes are links, with its zoom and its legend. */

import type { Box, Picture } from '../drawing/picture.js';
import { toSvg } from '../drawing/svg.js';
import { linkTo } from './address.js';
import { h } from './dom.js';

/** A picture opens fitted to its pane, but with names of no less than 12 px, and no more than 17. */
const OPENING_SCALE = { min: 0.86, max: 1.2 };
const SCALE = { min: 0.05, max: 3 };
const ZOOM_STEP = 1.25;

const KINDS = {
  singleton: 'singleton',
  scoped: 'scoped',
  transient: 'transient',
  other: 'value or alias',
  missing: 'missing',
};

const within = ({ min, max }: typeof SCALE, scale: number): number =>
  Math.min(max, Math.max(min, scale));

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
  #scale = 1;

  constructor(picture: Picture, selected?: number) {
    // Firefox would make it a stop of the Tab key, though its links already scroll it.
    this.#pane = h('div', { class: 'canvas', tabindex: '-1' });
    this.#pane.innerHTML = toSvg(picture, selected);
    this.#svg = this.#pane.firstElementChild as SVGSVGElement;
    this.#svg.querySelector('title')?.remove();
    this.#svg.setAttribute('role', 'group');
    this.#svg.setAttribute('aria-label', 'Services and what they need');
    linkBoxes(this.#svg, picture, selected);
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

  /** Is called once the elements are in the page, and have a size. */
  open(): void {
    this.#resize(within(OPENING_SCALE, this.#fittingScale()));
    const pane = this.#pane.getBoundingClientRect();
    const first = this.#svg.querySelector('.selected') ?? this.#svg.querySelector('.faulty, .box');
    const box = first?.getBoundingClientRect() ?? pane;
    this.#pane.scrollBy(
      box.x + box.width / 2 - (pane.x + pane.width / 2),
      box.y + box.height / 2 - (pane.y + pane.height / 2),
    );
  }

  press(key: string): void {
    if (key === '+' || key === '=') this.#zoomTo(this.#scale * ZOOM_STEP);
    else if (key === '-') this.#zoomTo(this.#scale / ZOOM_STEP);
    else if (key === '0') this.#zoomTo(Math.min(this.#fittingScale(), OPENING_SCALE.max));
  }

  #fittingScale(): number {
    const { width, height } = this.#svg.viewBox.baseVal;
    // Less a pixel, so that rounding brings no scroll bar.
    return Math.min((this.#pane.offsetWidth - 1) / width, (this.#pane.offsetHeight - 1) / height);
  }

  #resize(scale: number): void {
    const { width, height } = this.#svg.viewBox.baseVal;
    this.#scale = scale;
    Object.assign(this.#svg.style, { width: `${width * scale}px`, height: `${height * scale}px` });
  }

  /** What is in the middle of the pane stays there. */
  #zoomTo(scale: number): void {
    const pane = this.#pane;
    const x = (pane.scrollLeft + pane.clientWidth / 2) / pane.scrollWidth;
    const y = (pane.scrollTop + pane.clientHeight / 2) / pane.scrollHeight;
    this.#resize(within(SCALE, scale));
    pane.scrollTo(
      x * pane.scrollWidth - pane.clientWidth / 2,
      y * pane.scrollHeight - pane.clientHeight / 2,
    );
  }

  /** A pinch on a touchpad comes as the wheel with Ctrl. */
  #onWheel(event: WheelEvent): void {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.#zoomTo(this.#scale * Math.exp(-event.deltaY / 400));
  }
}
