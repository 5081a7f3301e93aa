// The package as users meet it: its files, its manual, its types, and a bundler.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import test from "node:test";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

import { build, preview } from "vite";

import { browserPath, launch } from "./browser.js";

const require = createRequire(import.meta.url);
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const installed = (name) => path.join(require.resolve("shword/shword.wasm"), "../..", name);

function node(...parameters) {
  const { status, stdout, stderr } = spawnSync(process.execPath, parameters, { cwd: here("."), encoding: "utf8" });
  assert.equal(status, 0, stdout + stderr);
}

test("it is small, and brings nothing along", () => {
  const size = gzipSync(fs.readFileSync(installed("dist/shword.wasm"))).length;
  assert.ok(size <= 700_000, `the WebAssembly has ${size} bytes gzipped`);
  const keys = Object.keys(JSON.parse(fs.readFileSync(installed("package.json"))));
  assert.deepEqual(
    keys.filter((key) => /scripts|dependencies/i.test(key)),
    [],
  );
  for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) assert.ok(fs.existsSync(installed(name)));
});

for (const page of [here("javascript.md"), installed("README.md")]) {
  test(`the examples of ${path.basename(page)} give what they say`, () => {
    const blocks = [...fs.readFileSync(page, "utf8").matchAll(/^```js\n(.*?)^```/gms)].map(([, code]) => code);
    assert.notEqual(blocks.length, 0);
    for (const code of blocks) {
      const checked = code.replace(/^( *)(.*);\s+\/\/ → (.*)$/gm, "$1assert.deepEqual($2, $3);");
      assert.match(checked, /assert/);
      assert.doesNotMatch(checked, /→/);
      node("--input-type=module", "--eval", `import assert from "node:assert/strict";\n${checked}`);
    }
  });
}

test("its types serve a strict project that has no others", () => {
  node(require.resolve("typescript/bin/tsc"), "--project", here("types"));
});

test("Vite bundles it, and the result runs in a browser", async (t) => {
  const settings = { root: here("vite"), logLevel: "error" };
  await build(settings);
  if (!browserPath) return t.skip("it was built, but there is no Chromium to run it in");
  const [server, browser] = [await preview(settings), await launch()];
  t.after(() => Promise.all([browser.close(), server.close()]));
  const page = await browser.newPage();
  await page.goto(server.resolvedUrls.local[0]);
  assert.deepEqual(JSON.parse(await page.locator("output:not(:empty)").textContent()), {
    nothingOutside: ["~", "*", "/*"],
    given: ["/p/a.c"],
    file: { A: "1" },
    missing: "io",
    programs: ["make"],
  });
});
