import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import test from "node:test";

import { args, explain, join, quote, split, value } from "shword";

import { failure, folder, seeded } from "./helpers.js";

test("variables may be text, numbers, arrays and tables", () => {
  const variables = { s: "a b", n: 7, big: 2n ** 62n, list: ["x y", 1], map: new Map([["k", "v"]]), gone: null };
  const text = '$s $((n * 6)) $big "${list[@]}" ${map[k]} ${gone-unset} ${absent-unset} "$@"';
  const options = { variables: { ...variables, absent: undefined }, env: { gone: "here" }, args: new Set(["1 2"]) };
  assert.deepEqual(args(text, options), [
    "a",
    "b",
    "42",
    "4611686018427387904",
    "x y",
    "1",
    "v",
    "unset",
    "unset",
    "1 2",
  ]);
  assert.deepEqual(args("${!a[@]} $n", { vars: "a=([5]=x); declare -i n=m+1", variables: { m: 2 } }), ["5", "3"]);
});

test("the environment is the process's, as it is at each call", () => {
  process.env.SHWORD_A = "a:b";
  process.env.IFS = ":";
  assert.deepEqual(args("$SHWORD_A ${!SHWORD_A*} $constructor $__proto__"), ["a:b", "SHWORD_A"]);
  assert.deepEqual(args("$SHWORD_A $toString", { env: {} }), []);
  assert.deepEqual(args("$SHWORD_A", { untrusted: true }), []);
  assert.deepEqual(args("$x ${!x*}", { env: new Map([["x", 1]]) }), ["1", "x"]);
  delete process.env.SHWORD_A;
  delete process.env.IFS;
  assert.equal(value("${SHWORD_A:=new}"), "new");
  assert.equal(process.env.SHWORD_A, undefined);
});

test("bash's own variables and the accounts are the process's", () => {
  const text = "$UID ~root ~no-such-user";
  assert.equal(args(text).join(" "), execFileSync("bash", ["-c", `printf %s "$(echo ${text})"`], { encoding: "utf8" }));
  assert.deepEqual(args("$$ $PPID"), [String(process.pid), String(process.ppid)]);
  assert.deepEqual(args("~", { env: {} }), [os.homedir()]);
  assert.ok(new Set(args("$RANDOM ".repeat(20))).size > 1);
  assert.deepEqual(args("~ ~root", { untrusted: true }), ["~", "~root"]);
});

test("globs see the process's files, or those that are given", (t) => {
  const cwd = folder(t, { "a.c": "", "sub/b.c": "", ".c": "" });
  assert.deepEqual(args("**/*.c $PWD", { cwd, globstar: true }), ["a.c", "sub/b.c", cwd]);
  assert.deepEqual(args("*/ * /e*", { cwd: "/p", files: ["x", "d/", "/etc/"] }), ["d/", "d", "x", "/etc"]);
  assert.deepEqual(args("*", { cwd, untrusted: true }), ["*"]);
  failure("io", () => args("*", { cwd: `${cwd}/missing` }));

  const before = process.cwd();
  process.chdir(cwd);
  try {
    assert.deepEqual(args(`* $PWD ${"x".repeat(300)}/*`), ["a.c", "sub", cwd, `${"x".repeat(300)}/*`]);
  } finally {
    process.chdir(before);
  }
});

test("a folder whose name is not UTF-8 is not taken for an empty one", { skip: process.platform !== "linux" }, (t) => {
  const cwd = folder(t, {});
  fs.mkdirSync(Buffer.from(`${cwd}/\xff`, "latin1"));
  failure("io", () => args("*/*", { cwd }));
});

test("no command runs, but the caller may say what one prints", (t) => {
  const cwd = folder(t, {});
  const text = "é😀 $(touch made)";
  const error = failure("denied", () => args(text, { cwd }));
  assert.equal(text.slice(...error.span), "$(touch made)");
  assert.match(error.help, /output/);
  const output = (command) => ({ "touch made": "a b\n\n", "<f": "c" })[command];
  assert.deepEqual(args("$(touch made) $(<f)", { output }), ["a", "b", "c"]);
  failure("denied", () => args("$(other)", { output }));
  assert.throws(() => args("<(touch made)", { output, cwd }));
  assert.deepEqual(fs.readdirSync(cwd), []);
});

test("a config value refuses an unset variable, unless told otherwise", () => {
  const env = {};
  assert.deepEqual(failure("unset", () => value("a $x", { env })).span, [2, 4]);
  assert.equal(value("'$x'", { env, unset: "keep" }), "'$x'");
  assert.equal(value("'$x'", { env, unset: "empty" }), "''");
});

test("bash's options and the limits are options", () => {
  assert.deepEqual(args("{a,b} none*", { braceexpand: false, nullglob: true, files: [] }), ["{a,b}"]);
  assert.deepEqual(args("${x/a/&&}", { variables: { x: "a" }, patsubReplacement: false }), ["&&"]);
  assert.match(failure("limit", () => args("{1..4}", { limits: { fields: 3 } })).help, /limits/);
  assert.equal(args("{1..10001}", { untrusted: true, limits: { fields: Infinity } }).length, 10001);
});

test("a wrong call is a TypeError that names the mistake", () => {
  const circle = {};
  circle.x = circle;
  const mistakes = [
    [() => args(), /the text must be a string, not undefined/],
    [() => args("", { nullGlob: true }), /no option "nullGlob"/],
    [() => args("", { nullglob: "no" }), /nullglob must be a boolean/],
    [() => args("", { args: "ab" }), /args must be a list/],
    [() => args("", { env: "x=1" }), /env must be an object/],
    [() => args("", { variables: { x: true } }), /x must be a string, not a boolean/],
    [() => args("", { variables: { x: "\0" } }), /NUL/],
    [() => args("", { variables: { x: new Date() } }), /another kind/],
    [() => args("", { variables: circle }), /x must be a string/],
    [() => args("", { limits: { fields: -1 } }), /whole number/],
    [() => args("", { limits: { field: 1 } }), /"fields"/],
    [() => value("", { unset: "ignore" }), /"keep"/],
    [() => join("ab"), /must be a list/],
  ];
  for (const [call, message] of mistakes) assert.throws(call, { name: "TypeError", message });
});

test("a lone surrogate is a byte, or else an error", () => {
  assert.deepEqual(args("$'\\xff'😀 \udc80 \ufeffa"), ["\udcff😀", "\udc80", "\ufeffa"]);
  assert.deepEqual(args("\ufeff ${#x}", { variables: { x: "é\udcff" } }), ["\ufeff", "2"]);
  assert.deepEqual(failure("encoding", () => args("😀 \ud83d")).span, [3, 4]);
  assert.deepEqual(failure("encoding", () => args("é\udcc3\udca9")).span, [1, 2]);
  failure("encoding", () => args("$x", { env: { x: "\ud83d" } }));
});

test("split and bash read back what join writes", () => {
  const below = seeded(1);
  const parts = [..." \t\n'\"\\$`*?#~=;&aZ0é😀", "\udcff", "if"];
  const word = () => Array.from({ length: below(5) }, () => parts[below(parts.length)]).join("");
  const words = Array.from({ length: 2000 }, word);
  assert.deepEqual(split(join(words)), words);
  assert.deepEqual(
    words.map((it) => split(quote(it))[0]),
    words,
  );
  const wellFormed = words.filter((it) => it.isWellFormed());
  const printed = execFileSync("bash", ["-c", join(["printf", "%s\\0", ...wellFormed])], { encoding: "utf8" });
  assert.deepEqual(printed.split("\0").slice(0, -1), wellFormed);

  assert.deepEqual(split("-Wl,$ORIGIN/.. -DX=f(1) *"), ["-Wl,$ORIGIN/..", "-DX=f(1)", "*"]);
  assert.equal(failure("syntax", () => split("é😀 'a")).span[0], 4);
  assert.deepEqual(failure("encoding", () => quote("😀\0")).span, [2, 3]);
});

test("an explanation ties each piece of a field to its place", () => {
  const text = '😀 a$x"$y"b';
  const { words, fields, error } = explain(text, { env: { x: "1 2", y: "3 4" } });
  assert.deepEqual([fields, error], [["😀", "a1", "23 4b"], null]);
  const [, word] = words.items;
  assert.deepEqual(
    word.steps.items.map((step) => step.stage),
    ["param", "param", "quote", "split"],
  );
  assert.deepEqual(
    word.fields.items.map(({ pieces }) => pieces.map((it) => `${it.text}:${it.origin}:${text.slice(...it.span)}`)),
    [
      ["a:written:a", "1:expanded:$x"],
      ["2:expanded:$x", "3 4:quoted:$y", "b:written:b"],
    ],
  );
});

test("an explanation keeps the steps before an error, and what was assigned", () => {
  const { words, fields, error } = explain("😀 ${n:=2} $((1/0))", { env: {} });
  assert.deepEqual([words.items.length, fields, error.kind, error.span], [3, null, "arithmetic", [15, 16]]);
  assert.deepEqual(explain("${n:=2}", { env: {} }).assigned, { n: "2" });
  assert.deepEqual(explain("<(a) >(b)", { output: () => "" }).fields, ["/dev/fd/63", "/dev/fd/62"]);
});
