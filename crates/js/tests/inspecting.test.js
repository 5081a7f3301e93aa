import assert from "node:assert/strict";
import test from "node:test";

import { inspect, readRecipe } from "shword";

import { failure, folder } from "./helpers.js";

test("a script lists its commands with their real arguments", () => {
  const { invocations } = inspect("d=out; touch $d/{a,b} $'\\xff' 2>log && echo $who", { env: {} });
  assert.deepEqual(
    invocations.map((it) => it.argv),
    [[], ["touch", "out/a", "out/b", "\udcff"], null],
  );
  const [{ descriptor, target, access }] = invocations[1].redirections;
  assert.deepEqual([descriptor, target, access], [2, "log", "write"]);
  assert.equal(invocations[2].unknown.kind, "unsupplied");
});

test("words have fields and no invocations", () => {
  const report = inspect("$two $missing", { context: "words", assumeUnset: true, variables: { two: "x y" } });
  assert.deepEqual(
    report.words.map((word) => word.fields),
    [["x", "y"], []],
  );
  assert.ok(!("invocations" in report));
});

test("a span is a slice of the text", () => {
  for (const before of ["a", "é", "😀日本\udcff"]) {
    const text = `echo ${before} $x; ls ${before}`;
    const report = inspect(text);
    assert.equal(text.slice(...report.variables[0].span), "$x");
    for (const argument of report.invocations.flatMap((it) => it.arguments)) {
      assert.equal(text.slice(...argument.span), argument.text);
    }
    assert.equal(failure("syntax", () => inspect(`echo ${before} )`)).span[0], 6 + before.length);
  }
});

test("a command has its directories, its pipe, its choices, and what it wraps", () => {
  const text = 'cd sub; ls *.o "a$x" | uv run sudo rm é';
  const [, ls, uv] = inspect(text, { cwd: "/no/such", env: {}, wrappers: ["uv run"] }).invocations;
  assert.deepEqual([ls.directories, ls.runs, uv.piped_from], [["/no/such", "/no/such/sub"], null, [1]]);
  assert.deepEqual(
    ls.arguments.map((it) => it.choices),
    [null, [[{ glob: "*.o" }]], [[{ parts: ["a", null] }]]],
  );
  const [rm] = uv.runs[0].runs;
  assert.deepEqual([rm.argv, text.slice(...rm.span)], [["rm", "é"], "rm é"]);
});

test("a script starts in the process's directory, wherever that has moved", (t) => {
  const [before, cwd] = [process.cwd(), folder(t, {})];
  process.chdir(cwd);
  const [{ directories }] = inspect("ls").invocations;
  process.chdir(before);
  assert.deepEqual(directories, [cwd]);
});

test("a sourced file is read on request, and its spans are its own", (t) => {
  const files = { "lib.sh": "# 😀😀\ntool=cc; nice make é" };
  const text = ": é; . ./lib.sh; $tool";
  for (const options of [{ cwd: folder(t, files) }, { cwd: "/p", files }]) {
    const programs = (more) => inspect(text, { ...options, ...more }).invocations.map((it) => it.program);
    assert.ok(!programs().includes("cc"));
    assert.ok(programs({ followSource: true }).includes("cc"));
    const { invocations } = inspect(text, { ...options, followSource: true });
    const [make] = invocations.find((it) => it.program === "nice").runs;
    assert.deepEqual([make.file, files["lib.sh"].slice(...make.span)], [`${options.cwd}/lib.sh`, "make é"]);
    assert.equal(text.slice(...invocations.find((it) => it.program === "cc").span), "$tool");
    assert.equal(
      readRecipe({ ...options, text: "tool=; . ./lib.sh", followSource: true, partial: true, onWarning() {} }).tool,
      "cc",
    );
  }
  const last = (text, options) => inspect(text, options).invocations.at(-1).kind;
  assert.equal(last(". /dev/null; ls", { followSource: true }), null);
  assert.equal(last(". .venv/bin/activate; ls", { trustSource: ["**/activate"] }), "program");
});
