// Draws an explanation: the fields, and each word on its way to them.

import type { ExplainedWord, Listing, MarkedText, Piece, Span, Stage, Step } from "shword";

import {
  box,
  counted,
  element,
  firstOf,
  listed,
  more,
  pointer,
  shownAs,
  spoken,
  tied,
  visible,
  type Child,
} from "./dom.js";
import type { Mark } from "./editor.js";

/** The stages in bash's order. Those of one group happen in one pass, from left to right. */
const ORDER: Stage[][] = [
  ["brace"],
  ["tilde", "param", "arith", "cmdsubst", "procsubst"],
  ["split"],
  ["glob"],
  ["quote"],
];

const LABELS: Record<Stage, string> = {
  brace: "braces",
  tilde: "tilde",
  param: "parameter",
  arith: "arithmetic",
  cmdsubst: "command",
  procsubst: "process",
  word: "join",
  quote: "quotes",
  split: "split",
  glob: "glob",
};

const MOST_MARKS = 150;
const DEEPEST = 4;

/** The result, of which `count` is the whole length. */
export function fields({ items, omitted }: Listing<ExplainedWord>, count: number): Child {
  let left = count;
  const share = ({ fields, span }: ExplainedWord) => {
    left -= total(fields);
    return listed(fields, (text) => field(text, span));
  };
  // What is left out is counted in fields here, and not in words.
  const shares = firstOf(omitted > 0 ? items.slice(0, -1) : items, Infinity, share).slice(0, -1);
  return element("ol.fields.large", shares, more(left));
}

export function steps(words: Listing<ExplainedWord>, isFinished: boolean): Child {
  const used = new Set(words.items.flatMap(allSteps).map((step) => step.stage));
  const stage = (name: Stage) =>
    element(used.has(name) ? "b" : "span", LABELS[name], used.has(name) && spoken(" (used) "));
  const order = element(
    "ol.order",
    ORDER.map((group) => element("li", group.map(stage))),
  );
  order.ariaLabel = "The stages, in bash's order";

  const cards = listed(words, (it) => word(it, isFinished));
  return [order, element("ol.cards", cards)];
}

/** The places in the text that gave something other than what is written there. */
export function marks(words: Listing<ExplainedWord>): Mark[] {
  const substitutions = words.items.flatMap(allSteps).filter(({ stage }) => stage !== "glob");
  const pieces = substitutions.flatMap(({ after }) => after.items.flatMap((text) => text.pieces));
  const all = pieces.flatMap(({ origin, span }): Mark[] =>
    span && (origin === "expanded" || origin === "quoted") ? [[origin, span]] : [],
  );
  return [...new Map(all.map((mark) => [String(mark), mark])).values()].slice(0, MOST_MARKS);
}

const total = ({ items, omitted }: Listing<unknown>): number => items.length + omitted;

function allSteps(word: ExplainedWord): Step[] {
  return [...word.steps.items, ...word.derived.items.flatMap(allSteps), ...word.globs.items];
}

function word(it: ExplainedWord, isFinished: boolean): Child {
  const heading = element("h3", pointer(it.span, written(it.text) || "empty"));
  if (allSteps(it).length === 0) {
    return element("li.card.word.plain", heading, isFinished && element("p", "Nothing here expands."));
  }
  const count = total(it.fields);
  const outcome = element(
    "li.step.outcome",
    element("span.stage", count === 0 ? "no field" : counted(count, "field")),
    element(
      "div.change",
      element(
        "ol.fields",
        listed(it.fields, (text) => field(text, it.span)),
      ),
    ),
  );
  return element("li.card.word", heading, element("ol.timeline", timeline(it), isFinished && outcome));
}

function timeline(it: ExplainedWord): Child {
  const derived = (each: ExplainedWord) =>
    element("li.derived", element("h4.code", written(each.text)), element("ol.timeline", timeline(each)));
  const draw = (each: Step) => step(each, it.span);
  return [listed(it.steps, draw), listed(it.derived, derived), listed(it.globs, draw)];
}

function step({ stage, why, depth, before, after }: Step, wordSpan: Span): Child {
  const span = before?.pieces[0]?.span ?? wordSpan;
  const results = listed(after, (text) => field(text, span));
  const nothing = element("li.more", stage === "glob" ? "no match" : "nothing");
  const change = element(
    "div.change",
    before && [pointer(span, written(before)), shownAs(element("span.arrow", "→"), "becomes")],
    element("ol.fields", after.items.length > 0 ? results : nothing),
  );
  change.style.marginInlineStart = `${String(1.25 * Math.min(depth, DEEPEST))}rem`;
  return element("li.step", element("span.stage", LABELS[stage]), change, element("p.why", why));
}

const written = (text: MarkedText): Child => text.text !== "" && [visible(text.text), omission(text)];

const omission = ({ omitted }: MarkedText): Child =>
  omitted > 0 && element("span.sign", `… ${counted(omitted, "more byte")}`);

function field(text: MarkedText, wordSpan: Span): HTMLElement {
  const isEmpty = text.text === "" && text.pieces.every(({ origin }) => origin !== "break");
  const made = box([text.pieces.map(piece), omission(text)], isEmpty);
  return isEmpty ? tied(made, wordSpan) : made;
}

function piece({ text, origin, span }: Piece): Child {
  if (origin === "break") return shownAs(element("span.sign.break", "¦"), "next item");
  const made = tied(
    element(`span.piece.${origin}`, visible(text), origin !== "written" && spoken(` (${origin}) `)),
    span,
  );
  made.title = origin;
  return text !== "" && made;
}
