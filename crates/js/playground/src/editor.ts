// The text area. Its marks are drawn behind it, in a mirror that holds the same text.

import type { Span } from "shword";

import { byId, element, fill, places } from "./dom.js";

/** Laying out a longer text twice would slow the typing. */
const LONGEST_MIRRORED = 20_000;

const area = byId("text", HTMLTextAreaElement);
const mirror = byId("mirror", HTMLElement);
let marks: Mark[] = [];
let pointed: Span | null = null;

/** A class of `style.css`, and where in the text it goes. */
export type Mark = [name: "expanded" | "quoted" | "error", span: Span];

/** Replaces the marks. Without any it follows a change of the text, and the old ones stay until then. */
export function mark(all = marks): void {
  marks = all.map(([name, [start, end]]) => [name, [start, Math.max(end, start + 1)]]);
  pointed = null;
  area.ariaInvalid = String(marks.some(([name]) => name === "error"));
  draw();
}

function draw(): void {
  const isLong = area.value.length > LONGEST_MIRRORED;
  area.classList.toggle("long", isLong);
  // The blank gives a last empty line its height, and an error at the very end a place.
  const text = isLong ? "" : area.value + " ";
  const all: [string, Span][] = pointed ? [...marks, ["pointed", pointed]] : marks;
  const cuts = [...new Set([0, text.length, ...all.flatMap(([, span]) => span)])].sort((a, b) => a - b);
  const parts = cuts.map((start, index) => {
    const names = all.filter(([, span]) => span[0] <= start && start < span[1]).map(([name]) => name);
    return element(["span", ...names].join("."), text.slice(start, cuts[index + 1]));
  });
  fill(mirror, parts);
}

/** Lights the pieces whose place passes `test`. */
function light(test: (span: Span) => boolean): void {
  for (const tied of document.querySelectorAll(".tied")) {
    const span = places.get(tied);
    tied.classList.toggle("lit", span !== undefined && test(span));
  }
}

function placeOf({ target }: Event): Span | null {
  const tied = target instanceof Element ? target.closest(".tied") : null;
  return (tied && places.get(tied)) ?? null;
}

function point(event: Event): void {
  const span = placeOf(event);
  if (span === pointed) return;
  pointed = span;
  draw();
  light(([start, end]) => span !== null && span[0] <= start && end <= span[1]);
}

document.addEventListener("pointerover", point);
document.addEventListener("focusin", point);
document.addEventListener("click", (event) => {
  const span = placeOf(event);
  // A piece is text that may be dragged over to copy it, so only a button moves the focus.
  if (!span || !(event.target as Element).closest("button")) return;
  area.focus();
  area.setSelectionRange(...span);
});
// The other way round, for the keyboard too: the caret lights what came from its place.
document.addEventListener("selectionchange", () => {
  if (document.activeElement !== area) return;
  const { selectionStart: from, selectionEnd: to } = area;
  light(([start, end]) => start <= to && from < end && (from === to || start < to));
});
