type Child = Node | string | false | undefined;

/** Makes an element. Strings among its children become text, whatever they hold. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.filter((child): child is Node | string => !!child));
  return element;
}

/** The address holds the selection, so that links, Back and reloading work. */
export const linkTo = (label: string): string =>
  `#service=${encodeURIComponent(label.replace(/\p{Cs}/gu, '\ufffd'))}`;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
