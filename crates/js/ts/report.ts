// The result of `inspect`, which has the keys of `shword inspect --json`. More may be added.

import type { ErrorKind, Span } from "./error.js";

export interface Report {
  /** Each use of a variable, in every branch. */
  variables: Mention[];
  /** The substitutions that may run a command or read a file. */
  commands: Substitution[];
  globs: Glob[];
  words: Word[];
  /** Only a script has these. */
  invocations?: Invocation[];
}

export interface ScriptReport extends Report {
  /** Every command that bash may start for the text, by name or as unknown. */
  invocations: Invocation[];
}

/** One simple command. */
export interface Invocation {
  span: Span;
  /** The sourced file that it stands in, to which its spans refer. `null` is the text itself. */
  file: string | null;
  /** `null` if it is not known, or if there is none, as in `a=1`. Then `argv` is `[]`. */
  program: string | null;
  /** `null` if it is not sure. */
  kind: "program" | "builtin" | "function" | null;
  /** The name and the arguments, or `null` with the reason in `unknown`. */
  argv: string[] | null;
  unknown?: Unknown;
  arguments: Argument[];
  /** Those before the name. */
  assignments: Assignment[];
  /** Those of the compound commands around it come first. */
  redirections: Redirection[];
  /** The sorted absolute paths in which it may start, or `null` if they are not known. */
  directories: string[] | null;
  /** What a wrapper such as `sudo` or `xargs` starts, or `null` if this is no wrapper. */
  runs: Invocation[] | null;
  /** The indexes, in the same list, of the invocations in the stage of its pipeline before it. */
  piped_from: number[];
}

export interface Argument {
  /** The word as it is written. */
  text: string;
  span: Span;
  /** What it expands to, or `null` with the reason in `unknown`. */
  fields: string[] | null;
  unknown?: Unknown;
  /** Each list of fields that it may give. It is `null` if the argument is known, or may be anything. */
  choices: Choice[][] | null;
}

/** A field: text, the names that a glob finds, or parts in which `null` is any text. */
export type Choice = string | { glob: string } | { parts: (string | null)[] };

export interface Assignment {
  span: Span;
  name: string;
  operator: "=" | "+=";
  /** `null` with the reason in `unknown`. */
  value: string | string[] | null;
  unknown?: Unknown;
}

export interface Redirection {
  span: Span;
  /** Such as `>`, `>>` or `<<`. */
  operator: string;
  /** The one that it redirects, such as 1 for `>`. */
  descriptor: number | null;
  /** `null` with the reason in `unknown`. */
  target: string | null;
  access: "read" | "write" | "copy" | "text";
  unknown?: Unknown;
  /** As for an argument. */
  choices: Choice[][] | null;
}

/** Why something is not known. */
export interface Unknown {
  kind:
    | "unsupplied"
    | "assigned"
    | "shell"
    | "names"
    | "command"
    | "glob"
    | "account"
    | "prompt"
    | "not-reached"
    | "fails"
    | "varies"
    | "options"
    | "alias"
    | "code"
    | "hazard"
    | "wrapper"
    | (string & {});
  message: string;
}

export interface Mention {
  name: string;
  usage: "read" | "default" | "required" | "assigned";
  /** The text of the default. */
  default?: string;
  span: Span;
  /** Whether it was found in a value. It then has the span of its word. */
  hidden: boolean;
}

export interface Substitution {
  /** `possible` is a place where a value could hide a command. */
  kind: "command" | "file" | "process-read" | "process-write" | "possible";
  text: string;
  span: Span;
  hidden: boolean;
}

export interface Glob {
  /** `null` if the word is not known for some other reason too. */
  pattern: string | null;
  span: Span;
}

/** A word has one of `fields`, `unknown` and `error`. */
export interface Word {
  text: string;
  span: Span;
  hazards: Hazard[];
  fields?: string[];
  unknown?: Unknown;
  error?: { kind: ErrorKind; message: string; span: Span; help?: string };
}

/** A place where bash reads a value as more than text. */
export interface Hazard {
  kind: "arithmetic" | "indirect" | "prompt" | "nameref" | "integer" | "malformed";
  span: Span;
  /** Whether the supplied variables show it to be harmless. */
  settled: boolean;
}
