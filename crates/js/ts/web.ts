// The entry point for browsers and bundlers. There is no environment and no file but the caller's.

import { setUp } from "./engine.js";
import { missing } from "./questions.js";

export * from "./index.js";

// Bundlers look for exactly this form, and copy the file.
const response = await fetch(new URL("./shword.wasm", import.meta.url));
if (!response.ok) throw new Error(`shword cannot load ${response.url}: status ${String(response.status)}`);

// Not `compileStreaming`, which fails on a server that does not know the type of `.wasm`.
setUp(await WebAssembly.compile(await response.arrayBuffer()), {
  isWindows: false,
  isNode: false,
  variable: () => undefined,
  names: () => [],
  processVariable: () => undefined,
  home: () => undefined,
  absolute(path) {
    const names = [];
    for (const name of path.split("/")) {
      if (name === "..") names.pop();
      else if (name !== "" && name !== ".") names.push(name);
    }
    return "/" + names.join("/");
  },
  list: missing,
  exists: missing,
  isDirectory: missing,
  read: missing,
  warn({ message }) {
    console.warn("%s", `shword: ${message}`);
  },
});
