// All that the package exports. Each function is one call into `src/calls.rs`.

import { call } from "./engine.js";
import type { Explanation } from "./explanation.js";
import type * as Options from "./options.js";
import type { Report, ScriptReport } from "./report.js";

export { ShwordError, type ErrorKind, type Problem, type Span } from "./error.js";
export { IgnoreRules, Pattern, PatternSet, glob, type IgnoreRule } from "./patterns.js";
export type * from "./explanation.js";
export type * from "./options.js";
export type * from "./report.js";

/** Expands `text` to the arguments of a command. */
export function args(text: string, options?: Options.ArgsOptions): string[] {
  return call("args", text, options) as string[];
}

/** Expands a config value: `$NAME`, `${…}` and a leading `~`. Quotes and backslashes are text. */
export function value(text: string, options?: Options.ValueOptions): string {
  return call("value", text, options) as string;
}

/** Cuts `text` into words by POSIX quoting, and expands nothing. */
export function split(text: string): string[] {
  return call("split", text) as string[];
}

/** `word` as text that dash, bash and `split` read back. */
export function quote(word: string): string {
  return call("quote", word) as string;
}

/** `words` as a command line that dash, bash and `split` read back. */
export function join(words: Options.List<string>): string {
  return call("join", words) as string;
}

/** Says what a script would run, and what any shell text would read, assign and glob. */
export function inspect(
  text: string,
  options?: Options.InspectOptions & { context?: "script" | undefined },
): ScriptReport;
export function inspect(text: string, options?: Options.InspectOptions): Report;
export function inspect(text: string, options?: Options.InspectOptions): Report {
  return call("inspect", text, options) as Report;
}

/** Expands `text`, and gives each step. An error in the text is a part of the result. */
export function explain(text: string, options?: Options.ExplainOptions): Explanation {
  return call("explain", text, options) as Explanation;
}

/** Expands `$NAME` and `${…}` in the text of a template, and copies all else. */
export function template(text: string, options?: Options.TemplateOptions): string {
  return call("template", text, options) as string;
}

/** The keys and values of a `.env` file, in its order. `process.env` is not changed. */
export function readEnv(path: string, options?: Options.EnvOptions): Record<string, string>;
export function readEnv(options: Options.Contents & Options.EnvOptions): Record<string, string>;
export function readEnv(first: unknown, options?: object): unknown {
  return read("readEnv", first, options);
}

/** The variables that a shell file, such as a PKGBUILD, sets. */
export function readRecipe(path: string, options?: Options.RecipeOptions): Record<string, Options.Value>;
export function readRecipe(options: Options.Contents & Options.RecipeOptions): Record<string, Options.Value>;
export function readRecipe(first: unknown, options?: object): unknown {
  return read("readRecipe", first, options);
}

function read(name: string, first: unknown, options: object | undefined): unknown {
  const isContents = typeof first === "object" && first !== null && "text" in first;
  return isContents ? call(name, undefined, { ...first, ...options }) : call(name, first, options);
}
