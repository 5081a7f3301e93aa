// The page: sends each change of the form to the worker, and draws what comes back.

import type { Problem, Value } from "shword";

import { byId, counted, element, fill, firstOf, plainBox, prose, visible, within, type Child } from "./dom.js";
import { mark, type Mark } from "./editor.js";
import { EXAMPLES, OPENING, type Example } from "./examples.js";
import { askForOutputs, form, read, write } from "./form.js";
import { commands, programs } from "./script.js";
import { fromLink, toLink, type Context, type State } from "./state.js";
import { fields, marks, steps } from "./words.js";
import type { Outcome } from "./worker.js";

const part = (id: string) => byId(id, HTMLElement);
const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });

/** The worker gets one state at a time, and then the newest, so no queue builds up. */
let isBusy = true;
let isStale = false;
let saving: number | undefined;

function update(): void {
  mark();
  document.body.ariaBusy = "true";
  isStale = isBusy;
  if (!isBusy) worker.postMessage(read());
  isBusy = true;
}

worker.addEventListener("message", ({ data }: MessageEvent<Outcome | null>) => {
  isBusy = false;
  if (isStale || !data) update();
  else show(data);
});
worker.addEventListener("error", () => {
  fill(part("summary"), "This page needs a browser with WebAssembly, and has to come from a web server");
});

function show(outcome: Outcome): void {
  const { state, failure, expansion, script, warnings } = outcome;
  document.body.dataset.context = state.context;
  document.body.classList.toggle("failed", failure !== undefined);
  const cause = failure?.field === "text" && failure.problem.span;
  const error: Mark[] = cause ? [["error", cause]] : [];
  mark([...(expansion ? marks(expansion.words) : []), ...error]);
  askForOutputs(outcome.commands);
  showExample(state);

  fill(part("summary"), summary(outcome));
  fill(
    part("result"),
    within(1500, () => result(outcome)),
    outcome.isScript &&
      element("p", "This is more than words. ", link({ ...state, context: "script" }, "Read it as a script")),
    within(500, () => variables(Object.entries(expansion?.assigned ?? {}), " is now")),
    warnings.map(({ message }) => element("p.warning", element("b", "Warning: "), prose(message))),
  );
  fill(part("work-title"), state.context === "script" ? "Command by command" : "Step by step");
  const work = () => [
    expansion && steps(expansion.words, !failure),
    script && commands(script.invocations, script.count),
  ];
  fill(part("steps"), within(3000, work));

  const note = (field: string, values: [string, Value][]) =>
    fill(
      part(`${field}-note`),
      failure?.field === field
        ? element("p.wrong", prose(failure.problem.message))
        : within(500, () => variables(values, "")),
    );
  note("vars", outcome.variables);
  note(
    "args",
    outcome.args.map((text, index) => [String(index + 1), text]),
  );
  document.body.ariaBusy = "false";
}

function result({ state, failure, expansion, script }: Outcome): Child {
  if (failure) return problem(failure.problem, state[failure.field]);
  return [expansion && fields(expansion.words, expansion.fieldCount), script && programs(script.programs)];
}

const RESULTS: Partial<Record<Context, string>> = {
  assignment: "The variable gets this value",
  heredoc: "The command reads this text",
  pattern: "The pattern, in which what is quoted matches only itself",
  value: "The value",
};

function summary({ state, failure, expansion, script }: Outcome): string {
  if (failure)
    return { text: "This fails", vars: "The variables have a mistake", args: "The arguments have a mistake" }[
      failure.field
    ];
  if (script) return `${counted(script.count, "command")}, and the programs that they may start`;
  return RESULTS[state.context] ?? `This gives ${counted(expansion?.fieldCount ?? 0, "field")}`;
}

/** The package's advice for these is about options that the page does not have, as is a last
 * clause with a flag of the command. */
const ADVICE: Record<string, string> = {
  limit: "Bash would try, but this page stops here. Make it smaller.",
  denied: "No command runs here. If this is one value, put quotes around it, and no blank around the `=`.",
};
const CONTEXT_CHARACTERS = 40;

function problem({ kind, message, help, span, excerpt }: Problem, source: string): Child {
  const text = excerpt ?? source;
  const cause = span && [
    visible(/.*$/.exec(text.slice(Math.max(0, span[0] - CONTEXT_CHARACTERS), span[0]))?.[0] ?? ""),
    element("mark", visible(text.slice(...span) || " ")),
    visible(/^.*/.exec(text.slice(span[1], span[1] + CONTEXT_CHARACTERS))?.[0] ?? ""),
  ];
  const advice = ADVICE[kind] ?? help?.replace(/, or [^,]*`--.*/, "");
  return element(
    "div.problem",
    element("p.wrong", prose(message)),
    cause && element("p.code", cause),
    advice && element("p.why", element("b", "Help: "), prose(advice)),
  );
}

function variables(all: [string, Value][], verb: string): Child {
  const boxes = (value: Value): Child => {
    if (value === null || typeof value === "string" || Array.isArray(value))
      return firstOf([value ?? []].flat(), 10, plainBox);
    return firstOf(Object.entries(value), 10, ([key, text]) => [
      element("li.more", visible(`[${key}]`)),
      plainBox(text),
    ]);
  };
  const rows = firstOf(all, 20, ([name, value]) =>
    element("li", element("span", element("code", visible(`$${name}`)), verb), element("ol.fields", boxes(value))),
  );
  return all.length > 0 && element("ul.variables", rows);
}

const link = (state: State, ...children: Child[]) => Object.assign(element("a", children), { href: toLink(state) });
const exampleLinks = new Map<Example, HTMLElement>();

function listExamples(): void {
  const menu = byId("examples", HTMLDetailsElement);
  for (const [title, examples] of Object.entries(EXAMPLES)) {
    for (const example of examples) exampleLinks.set(example, link(example.state, example.title));
    menu.append(
      element("h2", title),
      element(
        "ul",
        examples.map((example) => element("li", exampleLinks.get(example))),
      ),
    );
  }
  const wide = matchMedia("(min-width: 75rem)");
  const fit = () => (menu.open = wide.matches);
  wide.addEventListener("change", fit);
  addEventListener("hashchange", fit);
  fit();
}

/** The lesson of an example stays as long as its text does. */
function showExample(state: State): void {
  const shows = (it: State | undefined) => it?.text === state.text && it.context === state.context;
  const current = [...exampleLinks.keys()].find((example) => shows(example.state) || shows(example.fixed));
  for (const [example, anchor] of exampleLinks) anchor.ariaCurrent = String(example === current);
  part("lesson").hidden = !current;
  if (!current) return;
  const { lesson, fixed } = current;
  if (fixed && shows(fixed) && String(fixed.flipped) === String(state.flipped)) {
    fill(part("lesson"), "This is the way to write it. ", link(current.state, "Back to the mistake"));
  } else {
    fill(part("lesson"), prose(lesson), " ", fixed && link(fixed, "Show the fix"));
  }
}

function open(): void {
  clearTimeout(saving);
  write(location.hash.length > 1 ? fromLink(location.hash) : OPENING.state);
  update();
}

/** Puts the state into the address. */
function save(): void {
  history.replaceState(null, "", toLink(read()));
}

async function share(button: HTMLElement): Promise<void> {
  save();
  try {
    await navigator.clipboard.writeText(location.href);
    fill(button, "Copied");
  } catch {
    fill(button, "Copy it from the address bar");
  }
  setTimeout(() => fill(button, "Copy link"), 2000);
}

form.addEventListener("input", () => {
  update();
  // Browsers refuse to change the address as often as keys are pressed.
  clearTimeout(saving);
  saving = setTimeout(save, 300);
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
});
part("share").addEventListener("click", () => void share(part("share")));
addEventListener("hashchange", open);
listExamples();
open();
