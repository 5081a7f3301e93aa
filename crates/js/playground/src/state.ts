// All that the user can change, and its form in a link.

import type { ExplainOptions, ShellOption } from "shword";

export type Context = NonNullable<ExplainOptions["context"]> | "script";

/** What each option does when it is on. */
export const OPTIONS: Record<ShellOption, string> = {
  nullglob: "a glob with no match gives nothing",
  failglob: "a glob with no match is an error",
  dotglob: "wildcards match hidden names",
  globstar: "** goes down into folders",
  extglob: "@(a|b) and !(a) are patterns",
  nocaseglob: "globs ignore case",
  noglob: "nothing is a glob",
  nounset: "an unset variable is an error",
  nocasematch: "${x/a/b} ignores case",
  posix: "POSIX decides where bash differs",
  braceexpand: "{a,b} expands",
  globasciiranges: "[a-z] follows ASCII",
  globskipdots: "globs never give . or ..",
  patsubReplacement: "& in ${x/a/&} is the match",
};

export const ON_BY_DEFAULT: readonly string[] = ["braceexpand", "globasciiranges", "globskipdots", "patsubReplacement"];

export const FILES = "README.md\nmy notes.txt\ntodo.txt\n.env\nsrc/main.c\nsrc/util.c\nsrc/util.h\nsrc/net/http.c";

export interface State {
  text: string;
  context: Context;
  /** Shell text that sets the variables. */
  vars: string;
  /** Shell text for the arguments. */
  args: string;
  /** One path a line. */
  files: string;
  /** The options that differ from the default. */
  flipped: string[];
  /** For a script: whether a variable that is not given is unset. */
  unset: boolean;
  /** Each command, and what it is to print. */
  outputs: [string, string][];
}

export const BLANK: State = {
  text: "",
  context: "words",
  vars: "",
  args: "",
  files: FILES,
  flipped: [],
  unset: false,
  outputs: [],
};

const CONTEXTS: readonly Context[] = ["words", "script", "assignment", "heredoc", "pattern", "value"];

/** The part of a link from its `#` on. */
export function toLink(state: State): string {
  const parameters = new URLSearchParams({ text: state.text });
  for (const key of ["context", "vars", "args", "files"] as const) {
    if (state[key] !== BLANK[key]) parameters.set(key, state[key]);
  }
  for (const option of state.flipped) parameters.append("flip", option);
  if (state.unset) parameters.set("unset", "1");
  for (const [command, output] of state.outputs) {
    parameters.append("run", command);
    parameters.append("output", output);
  }
  return `#${parameters.toString()}`;
}

/** Any text gives a state. What makes no sense in it is passed over. */
export function fromLink(link: string): State {
  const parameters = new URLSearchParams(link.slice(1));
  const text = (key: "text" | "vars" | "args" | "files") => parameters.get(key) ?? BLANK[key];
  const outputs = parameters.getAll("output");
  return {
    text: text("text"),
    context: CONTEXTS.find((context) => context === parameters.get("context")) ?? "words",
    vars: text("vars"),
    args: text("args"),
    files: text("files"),
    flipped: Object.keys(OPTIONS).filter((option) => parameters.getAll("flip").includes(option)),
    unset: parameters.has("unset"),
    outputs: parameters.getAll("run").map((command, index) => [command, outputs[index] ?? ""]),
  };
}
