import { Engine, call, host } from "./engine.js";
import type { GlobOptions, IgnoreOptions, List, PatternOptions } from "./options.js";

/** A compiled form in the cache of `src/matchers.rs`, with what it takes to make it again. */
class Compiled {
  #engineId = -1;
  #ticket = 0;

  constructor(
    readonly kind: string,
    readonly source: unknown,
    readonly options: unknown,
  ) {
    this.#compile(Engine.take());
  }

  isMatch(subject: string): boolean {
    return this.#engine().isMatch(this.#ticket, subject);
  }

  call(method: string, subject: string): unknown {
    return this.#engine().call(method, subject, { ticket: this.#ticket });
  }

  /** Takes an instance that honours the ticket. */
  #engine(): Engine {
    const engine = Engine.take();
    if (engine.id === this.#engineId && this.#ticket >= engine.oldestTicket) return engine;
    this.#compile(engine);
    return this.#engine();
  }

  #compile(engine: Engine): void {
    [this.#ticket, engine.oldestTicket] = engine.call(this.kind, this.source, this.options) as [number, number];
    this.#engineId = engine.id;
  }
}

/** A copy, so that compiling again gives the same whatever the caller does to the original. */
const copyOf = (options: unknown): unknown => (typeof options === "object" ? { ...options } : options);

function toArray<T>(list: List<T>): T[] {
  if (typeof list === "string") throw new TypeError("expected a list, not one string");
  return [...list];
}

/** A shell pattern, such as `*.@(c|h)`. */
export class Pattern {
  readonly #compiled: Compiled;

  constructor(
    /** The text of the pattern. */
    readonly pattern: string,
    options?: PatternOptions,
  ) {
    this.#compiled = new Compiled("Pattern", pattern, copyOf(options));
  }

  /** Whether the pattern matches all of `subject`. */
  matches(subject: string): boolean {
    return this.#compiled.isMatch(subject);
  }

  /** The subjects that match, in their order. */
  filter<T extends string>(subjects: List<T>): T[] {
    return toArray(subjects).filter((subject) => this.matches(subject));
  }
}

/** Many patterns that are matched in one pass. */
export class PatternSet {
  /** The number of patterns. */
  readonly size: number;
  readonly #compiled: Compiled;

  constructor(patterns: List<string>, options?: PatternOptions) {
    const texts = toArray(patterns);
    this.size = texts.length;
    this.#compiled = new Compiled("PatternSet", texts, copyOf(options));
  }

  /** Whether any pattern matches all of `subject`. */
  matches(subject: string): boolean {
    return this.#compiled.isMatch(subject);
  }

  /** The indexes of the patterns that match, in rising order. */
  which(subject: string): number[] {
    return this.#compiled.call("which", subject) as number[];
  }

  /** The subjects that any pattern matches, in their order. */
  filter<T extends string>(subjects: List<T>): T[] {
    return toArray(subjects).filter((subject) => this.matches(subject));
  }
}

/** A line of an ignore file. */
export interface IgnoreRule {
  /** Its number, from 1. */
  line: number;
  text: string;
  /** Whether it begins with `!`, and so takes a path back. */
  negated: boolean;
}

let sourceOf: (rules: IgnoreRules) => unknown;

/** The rules of one `.gitignore`, as git reads them. Paths are relative to the folder of that file. */
export class IgnoreRules {
  readonly #compiled: Compiled;

  static {
    sourceOf = (rules) => [rules.#compiled.source, rules.#compiled.options];
  }

  constructor(text: string | Uint8Array, options?: IgnoreOptions) {
    const root = options?.root === undefined ? {} : { root: withSlashes(options.root, false) };
    const source = text instanceof Uint8Array ? Uint8Array.from(text) : text;
    this.#compiled = new Compiled("IgnoreRules", source, { ...options, ...root });
  }

  /** Whether `path`, or a folder that it is in, is ignored. No file is looked at. */
  isIgnored(path: string, isDir = false): boolean {
    return this.#compiled.isMatch(withSlashes(path, isDir));
  }

  /** The rule that ignores `path` or takes it back, as `git check-ignore -v` shows it. */
  decidingRule(path: string, isDir = false): IgnoreRule | null {
    return this.#compiled.call("decidingRule", withSlashes(path, isDir)) as IgnoreRule | null;
  }
}

/** `path` as the rules take it: with slashes, and one at the end if it is a directory. */
function withSlashes(path: string, isDir: boolean): string {
  const slashed = host.isWindows ? path.replaceAll("\\", "/") : path;
  return isDir && !slashed.endsWith("/") ? slashed + "/" : slashed;
}

/** The sorted paths that match, with `**`, `{a,b}` and extglob. */
export function glob(pattern: string, options?: GlobOptions): string[] {
  const ignore = options?.ignore;
  if (!ignore) return call("glob", pattern, options) as string[];
  if (!(ignore instanceof IgnoreRules)) throw new TypeError("ignore must be an IgnoreRules");
  return call("glob", pattern, { ...options, ignore: sourceOf(ignore) }) as string[];
}
