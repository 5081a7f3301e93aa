// Does the expanding, off the page's thread, so that typing never waits for it.

import { args, explain, inspect, readRecipe } from "shword";
import type { Explanation, Invocation, Options, Problem, Span, Value } from "shword";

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
  script?: { invocations: Invocation[]; count: number; programs: Program[] };
  /** Whether the text was to be read as words, and is more than that. */
  isScript?: boolean;
}

/** A name, or `null` for any, and where it is started. */
export type Program = [string | null, Span];

const MOST_ITEMS = 20;
const MOST_INVOCATIONS = 100;
/** The page would stall while it takes in more than about this many characters of steps. */
const LARGEST_STEPS = 500_000;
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
    outcome.variables = Object.entries(readRecipe({ ...options, text: state.vars })).slice(0, MOST_ITEMS);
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
  let size = 0;
  const isRoom = (word: unknown, index: number) =>
    (size += JSON.stringify(word).length) < LARGEST_STEPS || index === words.items.length - 1;
  const items = words.items.filter(isRoom);
  outcome.commands = [...asked].slice(0, MOST_ITEMS);
  outcome.expansion = {
    words: { items, omitted: words.omitted + words.items.length - items.length },
    assigned,
    fieldCount: fields?.length ?? 0,
  };
  if (error) outcome.failure = { field: "text", problem: error };
  if (outcome.state.context === "words") outcome.isScript = isScript(outcome.state.text, error);
}

/** `a | b` is an error among words, and `x=$f` would be split, which an assignment never is. */
function isScript(text: string, error: Problem | null): boolean {
  try {
    const { invocations } = inspect(text, { untrusted: true });
    return error?.kind === "syntax" || invocations.some((it) => it.assignments[0]?.span[0] === 0);
  } catch {
    return false;
  }
}

function inspectScript(outcome: Outcome, options: Options): void {
  const { text, unset } = outcome.state;
  const limits = { ...LIMITS, fields: 10_000 };
  const { invocations } = inspect(text, { ...options, variables: {}, env: ENV, limits, assumeUnset: unset });
  const all = (list: Invocation[]): Invocation[] => list.flatMap((it) => [it, ...all(it.runs ?? [])]);
  const started = all(invocations).filter(
    ({ argv, kind }) => argv?.length !== 0 && kind !== "builtin" && kind !== "function",
  );
  outcome.script = {
    programs: [...new Map(started.map((it) => [it.program, it.span]))],
    invocations: invocations.slice(0, MOST_INVOCATIONS),
    count: invocations.length,
  };
}

/** An error would lose its own properties on the way to the page. */
function toProblem(error: unknown): Problem {
  const { message } = error as Error;
  return { kind: "other", ...(error as object), message } as Problem;
}

addEventListener("message", (event: MessageEvent<State>) => {
  postMessage(work(event.data));
});
// A message that came while the WebAssembly was loading would have been lost.
postMessage(null);
