// Building elements. Text only ever becomes text nodes, so nothing in it can be markup.

import type { Listing, Span } from "shword";

export type Child = Node | string | false | null | undefined | readonly Child[];

/** How many more elements may be made before lists are cut short. */
let room = Infinity;

/** What `draw` gives, with its lists cut short after about that many elements, so that it is quick. */
export function within(elements: number, draw: () => Child): Child {
  room = elements;
  const drawn = draw();
  room = Infinity;
  return drawn;
}

/** `element("li.field", …)` is an `li` of the class `field`. */
export function element(description: string, ...children: Child[]): HTMLElement {
  const [tag = "", ...classes] = description.split(".");
  const made = document.createElement(tag);
  room--;
  made.classList.add(...classes);
  return fill(made, children);
}

/** Replaces what `parent` holds. */
export function fill(parent: HTMLElement, ...children: Child[]): HTMLElement {
  const flat = (child: Child): (Node | string)[] =>
    typeof child === "string" || child instanceof Node ? [child] : child ? child.flatMap(flat) : [];
  parent.replaceChildren(...flat(children));
  return parent;
}

export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/** Text for a screen reader alone. */
export const spoken = (text: string): HTMLElement => element("span.unseen", text);

/** Something to see, which a screen reader says as `speech`. */
export function shownAs(shown: HTMLElement, speech: string): Child {
  shown.ariaHidden = "true";
  return [shown, spoken(` ${speech} `)];
}

/** The place in the text that each element is about. */
export const places = new WeakMap<Element, Span>();

export function tied(made: HTMLElement, span: Span | null): HTMLElement {
  if (span) places.set(made, span);
  made.classList.toggle("tied", span !== null);
  return made;
}

/** A button that selects `span` in the text. */
export function pointer(span: Span | null, ...children: Child[]): HTMLElement {
  const button = tied(element("button.code", children), span);
  button.setAttribute("type", "button");
  button.title = "Select this in the text";
  return button;
}

const LONGEST_TEXT = 200;
const SIGNS: Record<string, [string, string]> = { " ": ["·", "space"], "\t": ["⇥", "tab"], "\n": ["↵", "newline"] };

/** The start of `text`, with a sign for each blank and each character that could hide or mislead. */
export function visible(text: string): Child {
  const characters = Array.from(text.slice(0, 2 * LONGEST_TEXT))
    .slice(0, LONGEST_TEXT)
    .join("");
  const parts = characters.split(/([\p{C}\p{Z}·⇥↵])/u).map((part, index) => {
    if (index % 2 === 0) return part;
    const code = part.codePointAt(0) ?? 0;
    // A lone surrogate is the package's way to give a byte that is not UTF-8.
    const name =
      code >> 8 === 0xdc ? (code & 0xff).toString(16) : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    const [sign, speech] = SIGNS[part] ?? [`⟨${name}⟩`, name];
    return shownAs(element("span.sign", sign), speech);
  });
  return [parts, characters.length < text.length && element("span.sign", "…")];
}

/** A box for one argument, in which even an empty one can be seen. */
export function box(content: Child, isEmpty: boolean): HTMLElement {
  return element(isEmpty ? "li.field.empty" : "li.field", isEmpty ? "empty" : content);
}

export const plainBox = (text: string): HTMLElement => box(visible(text), text === "");

export const more = (count: number): Child => count > 0 && element("li.more", `… ${count.toLocaleString("en")} more`);

/** The first `most` of `items`, and a note of the rest. `count` is how many there are in all. */
export function firstOf<T>(
  items: readonly T[],
  most: number,
  draw: (item: T, index: number) => Child,
  count = items.length,
): Child[] {
  const drawn: Child[] = [];
  for (const item of items.slice(0, most)) if (room > 0) drawn.push(draw(item, drawn.length));
  return [...drawn, more(count - drawn.length)];
}

/** The items of a listing, with a note where some are left out. */
export function listed<T>({ items, omitted }: Listing<T>, draw: (item: T) => Child): Child {
  const last = items.at(-1);
  if (last === undefined) return null;
  return [firstOf(items, items.length - 1, draw, items.length - 1 + omitted), draw(last)];
}

/** A sentence in which backticks mark code. */
export function prose(text: string): Child {
  return text.split("`").map((part, index) => (index % 2 === 1 ? element("code", part) : part));
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
