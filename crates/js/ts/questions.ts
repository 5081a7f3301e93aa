// What the WebAssembly asks about the outside during a call. Its side is `src/host.rs`.

import type { Problem } from "./error.js";
import type { Options, OutputOption } from "./options.js";
import { isMap } from "./wire.js";

/** The process, or the little that a browser has of one. A method may throw an error with a `code`. */
export interface Host {
  isWindows: boolean;
  isNode: boolean;
  variable(name: string): string | undefined;
  names(): string[];
  /** A variable that bash makes from what it knows of the process, such as `UID`. */
  processVariable(name: string): string | number | undefined;
  /** The home directory of a user, or for an empty name of the current one. */
  home(user: string): string | undefined;
  /** `path` from the working directory, with no `.` or `..`. */
  absolute(path: string): string;
  /** The entries of a directory between slashes, each after `d`, `l` or `f` for its kind. */
  list(directory: string): string;
  exists(path: string): boolean;
  isDirectory(path: string): boolean;
  /** It may stop once it has more than `most` bytes. */
  read(path: string, most: number, regularOnly: boolean): Uint8Array;
  warn(warning: Problem): void;
}

export type Question =
  | { question: "variable" | "shellVariable" | "names" | "isWindows" | "isNode" | "output" | "panic"; about: string }
  | { question: "home" | "absolute" | "list" | "exists" | "isDirectory"; about: string }
  | { question: "read"; about: { path: string; most: number; regularOnly: boolean } }
  | { question: "warn"; about: Problem };

/** One call: the options that it sends, and the answers that come from those that it keeps. */
export class Call {
  /** The options, with `true` for each that stays here. */
  readonly sent: unknown;
  /** The last failure of the system, as the `cause` of an error. */
  systemError: unknown;

  readonly #host: Host;
  readonly #options: Options & OutputOption;

  constructor(host: Host, options: unknown) {
    this.#host = host;
    this.#options = options ?? {};
    const { env, files, output, onWarning } = this.#options;
    this.sent =
      (env ?? files ?? output ?? onWarning ?? null) === null
        ? options
        : {
            ...this.#options,
            env: kept(env, "env", "object"),
            output: kept(output, "output", "function"),
            onWarning: kept(onWarning, "onWarning", "function"),
            files: contentsOf(files)?.map(([path]) => path) ?? files,
          };
  }

  answer({ question, about }: Question): unknown {
    const host = this.#host;
    const { env, output, onWarning } = this.#options;
    switch (question) {
      case "variable":
        return env ? own(env, about) : host.variable(about);
      case "shellVariable":
        return changing(about) ?? host.processVariable(about) ?? host.variable(about);
      case "names":
        return env ? entriesOf(env).flatMap(([name, value]) => (value === undefined ? [] : [name])) : host.names();
      case "isWindows":
      case "isNode":
        return host[question];
      case "output":
        return output?.(about);
      case "warn":
        if (onWarning) onWarning(about);
        else host.warn(about);
        return undefined;
      case "panic":
        throw new Error(`this is a bug in shword: it ${about}`);
      case "read":
        return this.#attempt(() => this.#read(about.path, about.most, about.regularOnly));
      default:
        return this.#attempt(() => host[question](about));
    }
  }

  #attempt(ask: () => unknown): unknown {
    try {
      return ask();
    } catch (error) {
      const { code, message } = error as { code?: unknown; message?: unknown };
      if (typeof code !== "string") throw error;
      this.systemError = error;
      return [code, message];
    }
  }

  #read(path: string, most: number, regularOnly: boolean): string | Uint8Array {
    const { cwd, files } = this.#options;
    const isAbsolute = this.#host.isWindows ? /^([a-z]:)?[/\\]/i : /^\//;
    const fromCwd = (path: string) => (cwd && !isAbsolute.test(path) ? `${cwd}/${path}` : path);
    if (!files) return this.#host.read(fromCwd(path), most, regularOnly);
    const wanted = this.#host.absolute(fromCwd(path));
    const found = contentsOf(files)?.find(([name]) => this.#host.absolute(fromCwd(name)) === wanted);
    return found ? found[1] : missing(path);
  }
}

/** Fails as the system does for a file that is not there. */
export function missing(path: string): never {
  throw Object.assign(new Error(`the option \`files\` has no contents for ${path}`), { code: "ENOENT" });
}

function kept(option: unknown, name: string, type: "object" | "function"): true | undefined {
  if (option === undefined || option === null) return undefined;
  if (typeof option === type && !Array.isArray(option)) return true;
  throw new TypeError(`${name} must be ${type === "object" ? "an object" : "a function"}`);
}

function entriesOf<T>(table: Readonly<Record<string, T>> | ReadonlyMap<string, T>): [string, T][] {
  return (isMap(table) ? [...table] : Object.entries(table)) as [string, T][];
}

/** `undefined` if `files` is only a list of paths. */
function contentsOf(files: Options["files"]): [string, string | Uint8Array][] | undefined {
  if (!files || typeof files !== "object") return undefined;
  return isMap(files) || !(Symbol.iterator in files) ? entriesOf(files as Record<string, string>) : undefined;
}

/** `$constructor` is not what every object inherits. */
function own(env: NonNullable<Options["env"]>, name: string): unknown {
  if (Object.hasOwn(env, name)) return (env as Record<string, unknown>)[name];
  return isMap(env) ? env.get(name) : undefined;
}

/** The variables that bash makes from the clock or by chance. */
function changing(name: string): string | number | undefined {
  switch (name) {
    case "RANDOM":
      return Math.floor(Math.random() * 2 ** 15);
    case "SRANDOM":
      return crypto.getRandomValues(new Uint32Array(1))[0];
    case "SECONDS":
      return Math.floor(performance.now() / 1000);
    case "EPOCHSECONDS":
      return Math.floor(Date.now() / 1000);
    case "EPOCHREALTIME":
      return (Date.now() / 1000).toFixed(3) + "000";
    default:
      return undefined;
  }
}
