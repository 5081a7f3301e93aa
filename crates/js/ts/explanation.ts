// The result of `explain`.

import type { Problem, Span } from "./error.js";
import type { Value } from "./options.js";

/** What happened to each word of a text. Its size is bounded, except for `fields`. */
export interface Explanation {
  /** The words, as far as the expansion got. */
  words: Listing<ExplainedWord>;
  /** The whole result, or `null` after an error. */
  fields: string[] | null;
  /** What the text assigned, as in `${n:=2}`. */
  assigned: Record<string, Value>;
  error: Problem | null;
}

/** A list that may have lost its middle. */
export interface Listing<T> {
  /** The first items, and the last. */
  items: T[];
  /** How many are left out before the last. */
  omitted: number;
}

/** A word goes through its `steps`, then those of the `derived` words, and then the `globs`. */
export interface ExplainedWord {
  /** The word, with its quotes. */
  text: MarkedText;
  span: Span;
  steps: Listing<Step>;
  /** Those of the words that braces made which changed further. */
  derived: Listing<ExplainedWord>;
  globs: Listing<Step>;
  /** Its part of the result. That is empty for a derived word, and after an error. */
  fields: Listing<MarkedText>;
}

/** `word` joins the parts of a word, and `quote` does so where some were quoted. */
export type Stage =
  "brace" | "tilde" | "param" | "arith" | "cmdsubst" | "procsubst" | "word" | "quote" | "split" | "glob";

export interface Step {
  stage: Stage;
  /** Why it happened, in one sentence. */
  why: string;
  /** How many other substitutions it is inside. Those come after it. */
  depth: number;
  /** The substitution as it is written, or the pattern of a glob. `null` stands for the whole word. */
  before: MarkedText | null;
  /** What came of it. For a glob these are its matches. */
  after: Listing<MarkedText>;
}

/** The start of a text: all of it, unless it is longer than 160 bytes. */
export interface MarkedText {
  text: string;
  /** `text` in parts. */
  pieces: Piece[];
  /** How many bytes are left out. */
  omitted: number;
}

export interface Piece {
  text: string;
  /** Only what is `expanded` is split, and `quoted` is no pattern. A `break` parts the items of `"$@"`. */
  origin: "written" | "expanded" | "quoted" | "break";
  /** Where it, or the substitution that made it, is written. */
  span: Span | null;
}
