// Does the expanding, off the page's thread, so that typing never waits for it.

import { ShwordError, args, explain, inspect, readRecipe } from "shword";
import type { Explanation, Invocation, Options, Problem, Value } from "shword";

import { ON_BY_DEFAULT, type State } from "./state.js";

/** What the page shows. Each list is short, so that drawing it takes no time. */
export interface Outcome {
  state: State;
  variables: [string, Value][];
  args: string[];
  /** The commands whose output was asked for. */
  commands: string[];
  warnings: Problem[];
  /** `field` is the one that the problem is in. */
  failure?: { field: "text" | "vars" | "args"; problem: Problem };
  expansion?: Pick<Explanation, "words" | "assigned"> & { fieldCount: number };
  script?: { invocations: Invocation[]; count: number };
}

const MOST_ITEMS = 20;
const MOST_INVOCATIONS = 100;
const DIRECTORY = "/home/ada/project";
const ENV = { HOME: "/home/ada", PWD: DIRECTORY, USER: "ada" };
const LIMITS = { fields: 100_000, bytes: 4 << 20, depth: 50, work: 200_000_000 };

function work(state: State): Outcome {
  const outcome: Outcome = { state, variables: [], args: [], commands: [], warnings: [] };
  const options: Options = {
    cwd: DIRECTORY,
    files: state.files.split("\n").filter((path) => path !== "" && !path.includes("\0")),
    variables: ENV,
    limits: LIMITS,
    onWarning: (warning) => outcome.warnings.length < MOST_ITEMS && outcome.warnings.push(warning),
    ...Object.fromEntries(state.flipped.map((option) => [option, !ON_BY_DEFAULT.includes(option)])),
  };
  let field: "text" | "vars" | "args" = "vars";
  try {
    outcome.variables = Object.entries(readRecipe({ ...options, text: state.vars })).slice(
      0,
      MOST_ITEMS,
    );
    field = "args";
    const given = args(state.args, { ...options, vars: state.vars });
    outcome.args = given.slice(0, MOST_ITEMS);
    field = "text";
    const all = { ...options, vars: state.vars, args: given };
    if (state.context === "script") inspectScript(outcome, all);
    else expand(outcome, { ...all, context: state.context });
  } catch (error) {
    outcome.failure = { field, problem: toProblem(error) };
  }
  return outcome;
}

function expand(outcome: Outcome, options: Parameters<typeof explain>[1]): void {
  const outputs = new Map(outcome.state.outputs);
  const asked = new Set<string>();
  const output = (command: string) => (asked.add(command), outputs.get(command) ?? "");
  const { words, fields, assigned, error } = explain(outcome.state.text, { ...options, output });
  outcome.commands = [...asked].slice(0, MOST_ITEMS);
  outcome.expansion = { words, assigned, fieldCount: fields?.length ?? 0 };
  if (error) outcome.failure = { field: "text", problem: error };
}

function inspectScript(outcome: Outcome, options: Options): void {
  const { text, unset } = outcome.state;
  const limits = { ...LIMITS, fields: 10_000 };
  const { invocations } = inspect(text, {
    ...options,
    variables: {},
    env: ENV,
    limits,
    assumeUnset: unset,
  });
  outcome.script = {
    invocations: invocations.slice(0, MOST_INVOCATIONS),
    count: invocations.length,
  };
}

/** An error would lose its own properties on the way to the page. */
function toProblem(error: unknown): Problem {
  const { message } = error as Error;
  const nowhere = {
    help: null,
    span: null,
    filename: null,
    line: null,
    column: null,
    excerpt: null,
  };
  return Object.assign({ kind: "other", ...nowhere }, error instanceof ShwordError ? error : {}, {
    message,
  });
}

addEventListener("message", (event: MessageEvent<State>) => {
  postMessage(work(event.data));
});
// A message that came while the WebAssembly was loading would have been lost.
postMessage(null);
