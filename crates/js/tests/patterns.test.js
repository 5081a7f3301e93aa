import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";

import { IgnoreRules, Pattern, PatternSet, glob } from "shword";

import { failure, folder } from "./helpers.js";

test("a pattern matches all of a subject of any kind", () => {
  const pattern = new Pattern("?.@(c|h)");
  assert.deepEqual(pattern.filter(["a.c", "😀.h", "é.h", "\udcff.c", "ab.c", "a.C", "a\u012ec"]), [
    "a.c",
    "😀.h",
    "é.h",
    "\udcff.c",
  ]);
  assert.ok(new Pattern("*.h", { ignoreCase: true }).matches("A.H".repeat(5000)));
  assert.throws(() => pattern.matches(1), TypeError);
  assert.throws(() => pattern.filter("a.c"), TypeError);
  assert.throws(() => new Pattern("*", { dotglob: true }), TypeError);
  assert.throws(() => new Pattern("*", { paths: true }), TypeError);
  failure("limit", () => new Pattern("@(".repeat(5000) + ")".repeat(5000)));
});

test("a set tells which of its path patterns match", () => {
  const set = new PatternSet(new Set(["**/*.{js,ts}", "docs/**", "*.md"]), { path: true });
  assert.deepEqual([set.size, set.which("docs/a.ts"), set.matches("a/b.md")], [3, [0, 1], false]);
  assert.deepEqual(set.filter(["a.md", ".a.md", "a.rs"]), ["a.md"]);
});

test("a pattern outlives its place in the cache, and changes to what it was made from", () => {
  const [texts, options] = [["a*"], { ignoreCase: true }];
  const set = new PatternSet(texts, options);
  [texts[0], options.ignoreCase] = ["b*", false];
  const many = Array.from({ length: 20_000 }, (_, number) => new Pattern(`${number}.*`));
  assert.deepEqual([set.matches("AB"), set.which("b")], [true, []]);
  assert.ok(many.every((pattern, number) => pattern.matches(`${number}.c`) && !pattern.matches(`${number + 1}.c`)));
});

test("ignore rules follow git, and say which line decided", () => {
  const rules = new IgnoreRules(Buffer.from("\ufeff*.o\r\n!keep.o\r\nout/\r\n"), { root: "/p" });
  const paths = ["a/b.o", "keep.o", "out", "out/", "out/keep.o", "/p/é.o", "/q/a.o"];
  assert.deepEqual(
    paths.map((path) => rules.isIgnored(path)),
    [true, false, false, true, true, true, false],
  );
  assert.deepEqual(rules.decidingRule("out", true), { line: 3, text: "out/", negated: false });
  assert.deepEqual([rules.decidingRule("keep.o").negated, rules.decidingRule("a.c")], [true, null]);
});

test("a glob is sorted, has braces, and prunes", (t) => {
  const cwd = folder(t, { "b.c": "", "a/é.h": "", "a/d.o": "", "out/e.c": "" });
  fs.symlinkSync("loop", `${cwd}/loop`);
  assert.deepEqual(glob("**/*.{c,h}", { cwd }), ["a/é.h", "b.c", "out/e.c"]);
  assert.deepEqual(glob(`${cwd}/*/*.h`), [`${cwd}/a/é.h`]);
  assert.deepEqual(glob("*/*", { cwd, exclude: ["out"], ignore: new IgnoreRules("*.o") }), ["a/é.h"]);
  assert.deepEqual(glob("*.c", { files: ["x.c"] }), ["x.c"]);
  assert.throws(() => glob("*", { ignore: ["*.o"] }), TypeError);
  failure("limit", () => glob("**", { cwd, limits: { fields: 2 } }));
});
