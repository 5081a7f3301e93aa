// Draws what `inspect` finds in a script.

import type { Argument, Assignment, Choice, Invocation, Redirection, Unknown } from "shword";

import {
  element,
  firstOf,
  more,
  plainBox,
  pointer,
  spoken,
  tied,
  visible,
  type Child,
} from "./dom.js";

const MOST_FIELDS = 40;
const MOST_FACTS = 12;
/** The commands after the one that passes this many elements are left out. */
const MOST_ELEMENTS = 6000;

/** The commands that start a program or have one that is not known, wrapped ones included. */
export function programs(invocations: Invocation[]): Child {
  const all = (list: Invocation[]): Invocation[] =>
    list.flatMap((it) => [it, ...all(it.runs ?? [])]);
  const started = all(invocations).filter(
    (it) => it.argv?.length !== 0 && it.kind !== "builtin" && it.kind !== "function",
  );
  const named = new Map(started.map((it) => [it.program, it.span]));
  const draw = ([name, span]: [string | null, Invocation["span"]]) =>
    tied(name === null ? unknownBox("any program") : plainBox(name), span);
  return named.size === 0
    ? element("p.why", "It starts no program.")
    : element("ol.fields.large", firstOf([...named], MOST_FIELDS, draw));
}

/** `count` is how many there are in all. */
export function commands(
  invocations: Invocation[],
  count: number,
  room = { elements: MOST_ELEMENTS },
): Child {
  const cards = [];
  for (const [index, it] of invocations.entries()) {
    if (room.elements <= 0) break;
    const card = command(it, index);
    room.elements -= card.getElementsByTagName("*").length;
    if (it.runs?.length)
      card.append(
        element(
          "div.runs",
          element("span.stage", "starts"),
          commands(it.runs, it.runs.length, room),
        ),
      );
    cards.push(card);
  }
  return element("ol.cards", cards, more(count - cards.length));
}

function command(it: Invocation, index: number): HTMLElement {
  const name =
    it.program === null ? (it.argv ? "no command" : "unknown command") : visible(it.program);
  const heading = element(
    "h3",
    element("span.number", String(index + 1)),
    pointer(it.span, name),
    it.kind && element("small", it.kind),
  );
  const unknowns = it.arguments.filter((each) => each.unknown);
  const directories = it.directories
    ? alternatives(it.directories.map((path) => plainBox(path)))
    : unknownBox("any directory");
  const facts = [
    it.arguments.length > 0 && fact("argv", firstOf(it.arguments, MOST_FIELDS, argument)),
    firstOf(it.assignments, MOST_FACTS, assignment),
    firstOf(it.redirections, MOST_FACTS, redirection),
    it.piped_from.length > 0 &&
      fact(
        "input",
        element("li.more", `piped from ${it.piped_from.map((at) => at + 1).join(", ")}`),
      ),
    it.argv?.length !== 0 && fact("in", directories),
    firstOf(unknowns, MOST_FACTS, (each) =>
      fact(
        "unknown",
        [tied(unknownBox(visible(each.text)), each.span), choices(each)],
        each.unknown,
      ),
    ),
  ];
  return element("li.card.word", heading, element("ol.timeline", facts));
}

function fact(label: string, boxes: Child, unknown?: Unknown): HTMLElement {
  const why = unknown && element("p.why", `Not known, because ${unknown.message}.`);
  return element(
    "li.step",
    element("span.stage", label),
    element("div.change", element("ol.fields", boxes)),
    why,
  );
}

const unknownBox = (content: Child): HTMLElement =>
  element("li.field.unknown", spoken("unknown: "), content);

const alternatives = (items: Child[]): Child =>
  firstOf(items, MOST_FACTS, (item, index) => [index > 0 && element("li.more", "or"), item]);

function argument({ fields, text, span }: Argument): Child {
  return fields
    ? firstOf(fields, MOST_FIELDS, (field) => tied(plainBox(field), span))
    : tied(unknownBox(visible(text)), span);
}

function assignment({ name, operator, value, span, unknown }: Assignment): Child {
  const values =
    value === null ? unknownBox("any text") : firstOf([value].flat(), MOST_FIELDS, plainBox);
  return fact("sets", [element("li", pointer(span, visible(name + operator))), values], unknown);
}

function redirection(it: Redirection): Child {
  const label = { read: "reads", write: "writes", copy: "copies", text: "input" }[it.access];
  const target = it.target === null ? [unknownBox("not known"), choices(it)] : plainBox(it.target);
  return fact(
    label,
    [element("li", pointer(it.span, `${String(it.descriptor ?? "")}${it.operator}`)), target],
    it.unknown,
  );
}

function choices(it: Argument | Redirection): Child {
  const lists = it.choices?.map((list) =>
    list.length > 0 ? firstOf(list, MOST_FACTS, choice) : element("li.more", "nothing"),
  );
  return lists && [element("li.more", "may be"), alternatives(lists)];
}

function choice(it: Choice): Child {
  if (typeof it === "string") return plainBox(it);
  if ("glob" in it) return element("li.field", element("i", "names that match "), visible(it.glob));
  return element(
    "li.field",
    it.parts.map((part) => (part === null ? element("i.hole", "any text") : visible(part))),
  );
}
