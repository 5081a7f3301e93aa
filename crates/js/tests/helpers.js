import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { ShwordError } from "shword";

/** The error that `call` throws, which must be shword's and of `kind`. */
export function failure(kind, call) {
  try {
    call();
  } catch (error) {
    assert.ok(error instanceof ShwordError, error);
    assert.equal(error.kind, kind, error.message);
    return error;
  }
  assert.fail("nothing was thrown");
}

/** A new folder with `files`, a table from paths to contents. It goes when `test` ends. */
export function folder(test, files) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "shword-")));
  test.after(() => fs.rmSync(root, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), contents);
  }
  return root;
}

/** Gives a number below its argument, the same ones on each run. */
export function seeded(seed) {
  return (bound) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound);
}
