import assert from "node:assert/strict";
import test from "node:test";

import { inspect } from "shword";

import { failure } from "./helpers.js";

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
