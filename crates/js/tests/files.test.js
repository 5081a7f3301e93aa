import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";

import { readEnv, readRecipe, template } from "shword";

import { failure, folder } from "./helpers.js";

const env = { A: 'a "b"', B: "b" };

test("a template has its forms, its quoting and its selection", () => {
  assert.equal(template('{"a": "$A", "c": "$C"}', { env, quote: "json" }), '{"a": "a \\"b\\"", "c": ""}');
  assert.equal(template("$B ${B} $C", { env, context: "braces" }), "$B b $C");
  assert.equal(template("$A $B", { env, only: ["$B"] }), "$A b");
  assert.equal(template("$A $B", { env, only: ["B*"] }), "$A b");
  assert.equal(template("$A $B", { env, only: [] }), "$A $B");
});

test("an error in a template has its line, and a span in that line", () => {
  const error = failure("unset", () => template("a\n😀 $C $D", { env, unset: "error" }));
  assert.deepEqual([error.line, error.excerpt.slice(...error.span)], [2, "$C"]);
  assert.match(error.message, /^2:3: .*C.*\n2:6: .*D/);
});

test("a .env file is read however it was saved", (t) => {
  const text = "B=file\r\nURL=é/${B}\r\n__proto__=p\r\n";
  const cwd = folder(t, { plain: text, marked: `\ufeff${text}`, wide: Buffer.from(`\ufeff${text}`, "utf16le") });
  const expected = [
    ["B", "file"],
    ["URL", "é/file"],
    ["__proto__", "p"],
  ];
  for (const name of ["plain", "marked", "wide"]) {
    assert.deepEqual(Object.entries(readEnv(name, { cwd, env, override: true })), expected);
    assert.deepEqual(Object.entries(readEnv({ text: fs.readFileSync(`${cwd}/${name}`), env: {} })), expected);
  }
  assert.equal(readEnv(`${cwd}/plain`, { env }).URL, "é/b");
  assert.deepEqual(readEnv("./a/.env", { cwd: "/p", files: { "/p/a/.env": "X=$B" }, env, dialect: "literal" }), {
    X: "$B",
  });
});

test("a file that cannot be read is an error with the system's as its cause", (t) => {
  const cwd = folder(t, { bad: "A=1\nB='open\n" });
  const missing = failure("io", () => readEnv("none", { cwd }));
  assert.deepEqual([missing.filename, missing.cause.code], ["none", "ENOENT"]);
  assert.equal(failure("io", () => readEnv(cwd)).cause.code, "EISDIR");
  assert.equal(failure("io", () => readEnv("bad", { cwd, files: {} })).cause.code, "ENOENT");
  failure("limit", () => readEnv("bad", { cwd, limits: { bytes: 4 } }));
  const bad = failure("syntax", () => readEnv("bad", { cwd }));
  assert.deepEqual([bad.filename, bad.line], ["bad", 2]);
  assert.throws(() => readEnv("bad", { text: "" }), TypeError);
});

test("a recipe gives text, lists and tables, and null for what needs a program", () => {
  const text = "v=1; list=(a-$v 'b c'); declare -A map=([k]=v); jobs=$(nproc)";
  assert.match(failure("denied", () => readRecipe({ text })).help, /partial/);
  const warnings = [];
  const values = readRecipe({ text, partial: true, onWarning: (warning) => warnings.push(warning) });
  assert.deepEqual(values, { v: "1", list: ["a-1", "b c"], map: { k: "v" }, jobs: null });
  assert.deepEqual(
    warnings.map((it) => it.excerpt.slice(...it.span)),
    ["$(nproc)"],
  );
});

test("a warning goes to the process by default", async () => {
  const warned = new Promise((resolve) => process.once("warning", resolve));
  readRecipe({ text: "jobs=$(nproc)", partial: true });
  assert.equal((await warned).name, "ShellWarning");
});
