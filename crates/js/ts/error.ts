/** A start and an end, as indexes into a JavaScript string: `text.slice(...span)`. */
export type Span = [start: number, end: number];

/** The kinds of `shword batch`. More may be added. */
export type ErrorKind =
  | "syntax"
  | "unset"
  | "parameter"
  | "readonly"
  | "arithmetic"
  | "nomatch"
  | "denied"
  | "limit"
  | "io"
  | "encoding"
  | "unknown"
  | "unsupported"
  | (string & {});

/** An error or a warning. */
export interface Problem {
  kind: ErrorKind;
  /** What went wrong. In a file or a template it begins with the place, as in `.env:3:7: `. */
  message: string;
  /** What to do about it. */
  help: string | null;
  /** Where the cause is in the text, or in `excerpt` if there is one. */
  span: Span | null;
  filename: string | null;
  /** In a file or a template, the line, from 1. */
  line: number | null;
  /** In a file or a template, the column, from 1, in characters. */
  column: number | null;
  /** The line of the file or the template that holds the cause. */
  excerpt: string | null;
}

/** Text could not be expanded or read. A call that is wrong in itself gives a `TypeError`. */
export class ShwordError extends Error implements Problem {
  declare readonly kind: ErrorKind;
  declare readonly help: string | null;
  declare readonly span: Span | null;
  declare readonly filename: string | null;
  declare readonly line: number | null;
  declare readonly column: number | null;
  declare readonly excerpt: string | null;

  static {
    this.prototype.name = "ShwordError";
  }

  constructor({ message, ...details }: Problem, cause?: unknown) {
    super(message, cause === undefined ? {} : { cause });
    Object.assign(this, details);
  }
}
