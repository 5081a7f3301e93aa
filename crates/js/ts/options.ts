import type { Problem } from "./error.js";
import type { IgnoreRules } from "./patterns.js";

/** An object or a `Map`. A member that is `undefined` counts as absent. */
export type Table<T> = Readonly<Record<string, T | undefined>> | ReadonlyMap<string, T | undefined>;

/** Any iterable but one string, whose items would be its letters. */
export type List<T> = Iterable<T> & object;

export type Scalar = string | number | bigint;

/** Text, an indexed array, an associative one, or `null` for a variable that is unset. */
export type Variable = Scalar | readonly Scalar[] | Table<Scalar> | null;

/** What a file of variables gives. `null` is a value that is not known. */
export type Value = string | string[] | Record<string, string> | null;

/** What becomes of a reference to an unset variable that has no default. */
export type Unset = "error" | "keep" | "empty";

/** What one call may use up. `Infinity` is no limit. */
export interface Limits {
  /** The number of results: 2,000,000. */
  fields?: number;
  /** The bytes of all results and values on the way: 256 MiB. */
  bytes?: number;
  /** How deep constructs nest: 200. */
  depth?: number;
  /** Steps of work, each a few nanoseconds: 10⁹. */
  work?: number;
}

/** The options of bash that bear on expansion. */
export type ShellOption =
  | "braceexpand"
  | "dotglob"
  | "extglob"
  | "failglob"
  | "globasciiranges"
  | "globskipdots"
  | "globstar"
  | "nocaseglob"
  | "nocasematch"
  | "noglob"
  | "nounset"
  | "nullglob"
  | "patsubReplacement"
  | "posix";

export interface FileOptions {
  /** The directory in which relative paths start. */
  cwd?: string | undefined;
  /**
   * Files in place of the process's: their paths, with a slash after a folder, or a table from
   * paths to contents.
   */
  files?: List<string> | Table<string | Uint8Array> | undefined;
  limits?: Limits | undefined;
}

/** What every function that expands takes. */
export interface Options extends FileOptions, Partial<Record<ShellOption, boolean | undefined>> {
  /** Replaces the environment. */
  env?: Table<Scalar | null> | undefined;
  /** Variables on top of the environment. */
  variables?: Table<Variable> | undefined;
  /** Shell text whose variables go on top of those, as with `--vars`. It can give any attribute. */
  vars?: string | undefined;
  /** `$1`, `$2` and so on. */
  args?: List<Scalar> | undefined;
  /** For a stranger's text: nothing of the process's environment, files or accounts, and tight limits. */
  untrusted?: boolean | undefined;
  /** Takes what a shell would only mention. By default that goes to `process.emitWarning` or the console. */
  onWarning?: ((warning: Problem) => void) | undefined;
}

export interface OutputOption {
  /**
   * Says what the command of a `$(…)` would print, or with `undefined` refuses it. For `$(<file)`
   * the command is `<` and the path.
   */
  output?: ((command: string) => string | Uint8Array | undefined) | undefined;
}

export interface ArgsOptions extends Options, OutputOption {}

export interface ValueOptions extends Options {
  /** The default is `"error"`. */
  unset?: Unset | undefined;
}

export interface ExplainOptions extends Options, OutputOption {
  /** Where the text stands. The default is `"words"`: among the arguments of a command. */
  context?: "words" | "assignment" | "heredoc" | "pattern" | "value" | undefined;
}

export interface SourceOptions {
  /** Follows a `source` into its file, if the path is known. It reads `files`, or else regular files. */
  followSource?: boolean | undefined;
  /** Path patterns for files that are taken to run nothing, and to change nothing that the text reads. */
  trustSource?: List<string> | undefined;
}

export interface InspectOptions extends Options, SourceOptions {
  /** What the text is. The default is `"script"`. */
  context?: "script" | "words" | "assignment" | "heredoc" | "value" | undefined;
  /** Takes the variables that are not supplied to be unset, and not unknown. */
  assumeUnset?: boolean | undefined;
  /** Wrappers of your own, such as `"uv run"`: the words after one are a command. */
  wrappers?: List<string> | undefined;
}

export interface TemplateOptions extends Options {
  /** Which references expand. The default is `"plain"`: `$NAME` and `${…}`. */
  context?: "plain" | "braces" | "value" | "heredoc" | undefined;
  /** The default is `"empty"`. */
  unset?: Unset | undefined;
  /** What the values are escaped for. The default is `"none"`. */
  quote?: "none" | "json" | "shell" | "xml" | undefined;
  /** The variables that expand: patterns such as `"APP_*"`, or lists such as `"$HOST ${PORT}"`. */
  only?: List<string> | undefined;
}

/** The contents of a file, in place of its path. */
export interface Contents {
  text: string | Uint8Array;
}

export interface EnvOptions extends Options {
  /** Whose rules the file follows. The default is `"standard"`. */
  dialect?: "standard" | "compose" | "node" | "literal" | undefined;
  /** Lets the file's values win over the environment's. */
  override?: boolean | undefined;
}

export interface RecipeOptions extends Options, SourceOptions {
  /** Passes over a command that needs a program, with a warning. What depends on it is `null`. */
  partial?: boolean | undefined;
}

export interface GlobOptions extends FileOptions {
  /** Path patterns for what to leave out. A folder that matches is not entered. */
  exclude?: List<string> | undefined;
  /** The rules of an ignore file, to the same effect. */
  ignore?: IgnoreRules | undefined;
}

export interface PatternOptions {
  /** Makes `*` stop at a slash and pass over hidden names, and `**` and `{a,b}` work. */
  path?: boolean | undefined;
  ignoreCase?: boolean | undefined;
  /** With `path`, lets wildcards match hidden names. */
  dotglob?: boolean | undefined;
}

export interface IgnoreOptions {
  /** The folder of the ignore file. A path that begins with it is judged by the rest. */
  root?: string | undefined;
}
