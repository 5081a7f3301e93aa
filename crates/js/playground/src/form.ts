// Moves the state into the form and out of it.

import { byId, element, fill, visible } from "./dom.js";
import { BLANK, ON_BY_DEFAULT, OPTIONS, type Context, type State } from "./state.js";

export const form = byId("form", HTMLFormElement);
const outputsPart = byId("outputs", HTMLElement);
const TEXTS = ["text", "vars", "args", "files"] as const;

/** What was typed for each command, also for one that is half retyped just now. */
let outputs = new Map<string, string>();
let shownCommands: string[] = [];

const control = (name: string) => form.elements.namedItem(name) as HTMLInputElement;
const isFlipped = (option: string) => control(option).checked !== ON_BY_DEFAULT.includes(option);

fill(
  byId("options", HTMLElement),
  Object.entries(OPTIONS).map(([name, effect]) => {
    const checkbox = Object.assign(document.createElement("input"), { type: "checkbox", name });
    return element("label", checkbox, element("code", name.replace("R", "_r")), element("small", effect));
  }),
);

export function read(): State {
  return {
    text: control("text").value,
    context: control("context").value as Context,
    vars: control("vars").value,
    args: control("args").value,
    files: control("files").value,
    flipped: Object.keys(OPTIONS).filter(isFlipped),
    unset: control("unset").checked,
    outputs: [...outputs],
  };
}

export function write(state: State): void {
  for (const name of [...TEXTS, "context"] as const) control(name).value = state[name];
  for (const name of Object.keys(OPTIONS))
    control(name).checked = state.flipped.includes(name) !== ON_BY_DEFAULT.includes(name);
  control("unset").checked = state.unset;
  outputs = new Map(state.outputs);
  askForOutputs([]);
  // Whatever bears on the result is on show, and on a wide screen there is room for more.
  const isWide = matchMedia("(min-width: 56rem)").matches;
  byId("args-part", HTMLDetailsElement).open = isWide || state.args !== "";
  byId("files-part", HTMLDetailsElement).open = isWide || state.files !== BLANK.files;
  byId("options-part", HTMLDetailsElement).open = state.flipped.length > 0;
}

/** Gives each of `commands` a field for its output. */
export function askForOutputs(commands: string[]): void {
  // Making the fields anew would take the focus from one that is being typed in.
  if (JSON.stringify(commands) === JSON.stringify(shownCommands)) return;
  const kept = new Map(shownCommands.map((command, index) => [command, outputsPart.children[index]]));
  const focused = document.activeElement;
  fill(
    outputsPart,
    commands.map((command) => kept.get(command) ?? outputField(command)),
  );
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  shownCommands = commands;
}

function outputField(command: string): HTMLElement {
  const area = document.createElement("textarea");
  Object.assign(area, { rows: 2, value: outputs.get(command) ?? "", placeholder: "It never runs: type its output" });
  area.addEventListener("input", () => outputs.set(command, area.value));
  return element("label", "Output of ", element("code", visible(command)), area);
}
