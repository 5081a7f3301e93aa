// The entry point for Node.js, where the environment and the files are the process's.

import type { Stats } from "node:fs";
import { createRequire } from "node:module";

import { setUp } from "./engine.js";

export * from "./index.js";

// Importing these would read all their getters, and so load streams and promises at every start.
const require = createRequire(import.meta.url);
const fs = require("node:fs") as typeof import("node:fs");
const paths = require("node:path") as typeof import("node:path");
const os = () => require("node:os") as typeof import("node:os");

const CHUNK_LENGTH = 1 << 16;

setUp(new WebAssembly.Module(fs.readFileSync(new URL("shword.wasm", import.meta.url))), {
  isWindows: process.platform === "win32",
  isNode: true,
  variable(name) {
    const value: unknown = name === "PWD" ? workingDirectory() : process.env[name];
    return typeof value === "string" ? value : undefined;
  },
  names: () => Object.keys(process.env),
  processVariable,
  home,
  absolute: (path) => (paths.isAbsolute(path) ? paths.resolve(path) : paths.resolve(workingDirectory() ?? "", path)),
  list: (directory) =>
    exactly(directory, () => fs.readdirSync(directory, { withFileTypes: true }))
      .map((entry) => (entry.isDirectory() ? "d" : entry.isSymbolicLink() ? "l" : "f") + entry.name)
      .join("/"),
  exists: (path) => stat(path, fs.lstatSync) !== undefined,
  isDirectory: (path) => stat(path, fs.statSync)?.isDirectory() ?? false,
  read,
  warn({ message, help }) {
    process.emitWarning(message, { type: "ShellWarning", ...(help !== null && { detail: help }) });
  },
});

/** `PWD` as a new bash would have it. That of the environment is stale after `process.chdir`. */
function workingDirectory(): string | undefined {
  let real;
  try {
    real = process.cwd();
    const inherited = process.env.PWD;
    if (inherited === undefined || inherited === real || !paths.isAbsolute(inherited)) return real;
    return fs.realpathSync.native(inherited) === real ? inherited : real;
  } catch {
    // One of the two directories has been removed.
    return real;
  }
}

function processVariable(name: string): string | number | undefined {
  switch (name) {
    case "BASHPID":
      return process.pid;
    case "PPID":
      return process.ppid;
    case "UID":
      return process.env.UID ?? process.getuid?.();
    case "EUID":
      return process.env.EUID ?? process.geteuid?.();
    case "HOSTNAME":
      return process.env.HOSTNAME ?? os().hostname();
    default:
      return undefined;
  }
}

/** Node.js can look up only the current user, so others come from `/etc/passwd`. */
function home(user: string): string | undefined {
  if (user === "") return os().homedir();
  const lines = fs.existsSync("/etc/passwd") ? fs.readFileSync("/etc/passwd", "utf8").split("\n") : [];
  const listed = lines.map((line) => line.split(":")).find(([name]) => name === user)?.[5];
  return listed ?? (user === process.env.USER ? os().userInfo().homedir : undefined);
}

/**
 * Node.js lists a name that is not UTF-8 with U+FFFD in it, and finds nothing by that name. A glob
 * must not take that for an empty folder, so `ask` is told to throw where it would give nothing.
 */
function exactly<T>(path: string, ask: (throwIfNoEntry: boolean) => T): T {
  const mayBeMangled = path.includes("\ufffd");
  try {
    return ask(mayBeMangled);
  } catch (error) {
    if (!mayBeMangled || (error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    throw Object.assign(new Error("a name in the path is not UTF-8", { cause: error }), { code: "EILSEQ" });
  }
}

/** `undefined` if nothing is there, which is common and much faster than an error. */
function stat(path: string, ask: typeof fs.statSync): Stats | undefined {
  return exactly(path, (throwIfNoEntry) => ask(path, { throwIfNoEntry }));
}

/** Bash would find another file at such a path. */
const isPerProcess = (path: string) => /^\/(proc|dev(?!\/shm\/))\//.test(path);

function read(path: string, most: number, regularOnly: boolean): Uint8Array {
  // Opening a pipe would wait for a writer, before its kind could be checked.
  const file = fs.openSync(path, fs.constants.O_RDONLY | (regularOnly ? fs.constants.O_NONBLOCK : 0));
  try {
    if (regularOnly && (!fs.fstatSync(file).isFile() || [path, fs.realpathSync.native(path)].some(isPerProcess))) {
      throw Object.assign(new Error("it is no regular file"), { code: "EINVAL" });
    }
    const chunks = [];
    for (let length = 0; length <= most;) {
      const chunk = Buffer.allocUnsafe(CHUNK_LENGTH);
      const count = fs.readSync(file, chunk);
      if (count === 0) break;
      chunks.push(chunk.subarray(0, count));
      length += count;
    }
    return Buffer.concat(chunks);
  } finally {
    fs.closeSync(file);
  }
}
