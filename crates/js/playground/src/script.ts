// Draws what `inspect` finds in a script.

import type { Argument, Assignment, Choice, Invocation, Redirection, Unknown } from "shword";

import { element, firstOf, plainBox, pointer, spoken, tied, visible, type Child } from "./dom.js";
import type { Program } from "./worker.js";

const MOST_FIELDS = 40;
const MOST_FACTS = 12;

export function programs(all: Program[]): Child {
  const draw = ([name, span]: Program) => tied(name === null ? unknownBox("any program") : plainBox(name), span);
  if (all.length === 0) return element("p.why", "It starts no program.");
  return element("ol.fields.large", firstOf(all, MOST_FIELDS, draw));
}

/** `count` is how many there are in all. */
export function commands(invocations: Invocation[], count = invocations.length): Child {
  return element("ol.cards", firstOf(invocations, Infinity, command, count));
}

function command(it: Invocation, index: number): HTMLElement {
  const name = it.program === null ? (it.argv ? "no program" : "unknown command") : visible(it.program);
  const heading = element(
    "h3",
    element("span.number", String(index + 1)),
    pointer(it.span, name),
    it.kind && element("small", it.kind),
  );
  const unknowns = it.arguments.filter((each) => each.unknown);
  const directories = it.directories ? alternatives(it.directories, plainBox) : unknownBox("any directory");
  const facts = [
    it.arguments.length > 0 && fact("argv", firstOf(it.arguments, MOST_FIELDS, argument)),
    firstOf(it.assignments, MOST_FACTS, assignment),
    firstOf(it.redirections, MOST_FACTS, redirection),
    it.piped_from.length > 0 &&
      fact("input", element("li.more", `piped from ${it.piped_from.map((at) => at + 1).join(", ")}`)),
    it.argv?.length !== 0 && fact("in", directories),
    firstOf(unknowns, MOST_FACTS, (each) =>
      fact("unknown", [tied(unknownWord(each.text), each.span), choices(each)], each.unknown),
    ),
  ];
  const runs = it.runs?.length ? element("div.runs", element("span.stage", "starts"), commands(it.runs)) : null;
  return element("li.card.word", heading, element("ol.timeline", facts), runs);
}

function fact(label: string, boxes: Child, unknown?: Unknown): HTMLElement {
  const why = unknown && element("p.why", `Not known, because ${unknown.message}.`);
  return element("li.step", element("span.stage", label), element("div.change", element("ol.fields", boxes)), why);
}

const unknownBox = (content: Child): HTMLElement => element("li.field.unknown", spoken("unknown: "), content);

/** What `xargs` adds is not written anywhere. */
const unknownWord = (text: string): HTMLElement => unknownBox(text === "" ? "more arguments" : visible(text));

const alternatives = <T>(items: T[], draw: (item: T) => Child): Child =>
  firstOf(items, MOST_FACTS, (item, index) => [index > 0 && element("li.more", "or"), draw(item)]);

function argument({ fields, text, span }: Argument): Child {
  return fields ? firstOf(fields, MOST_FIELDS, (field) => tied(plainBox(field), span)) : tied(unknownWord(text), span);
}

function assignment({ name, operator, value, span, unknown }: Assignment): Child {
  const values = value === null ? unknownBox("any text") : firstOf([value].flat(), MOST_FIELDS, plainBox);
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
  const draw = (list: Choice[]) =>
    list.length > 0 ? firstOf(list, MOST_FACTS, choice) : element("li.more", "nothing");
  return it.choices && [element("li.more", "may be"), alternatives(it.choices, draw)];
}

function choice(it: Choice): Child {
  if (typeof it === "string") return plainBox(it);
  if ("glob" in it) return element("li.field", element("i", "names that match "), visible(it.glob));
  return element(
    "li.field",
    it.parts.map((part) => (part === null ? element("i.hole", "any text") : visible(part))),
  );
}
