import assert from "node:assert/strict";
import test from "node:test";

import { failure } from "./helpers.js";

// The package keeps its instances to itself, so they are caught as they are made.
const instances = [];
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct: (Instance, parameters) => instances[instances.push(new Instance(...parameters)) - 1],
});
const { Pattern, PatternSet, args, explain, inspect, readRecipe, value } = await import("shword");

const NESTINGS = [
  ["${x:-", "}"],
  ['"$(echo ', ')"'],
  ["$((", "))"],
  ["{a,", "}"],
  ["{ ", "; }"],
  ["if ", "; then :; fi"],
];
const nested = ([open, close], depth) => open.repeat(depth) + "1" + close.repeat(depth);

test("the default depth limit is met before the stack ends", () => {
  const made = instances.length;
  for (const nesting of NESTINGS) {
    for (const depth of [60, 99, 199, 5000]) {
      const text = nested(nesting, depth);
      explain(text, { output: () => "" });
      try {
        inspect(text);
      } catch (error) {
        assert.match(error.message, /limit of/);
      }
    }
  }
  assert.match(failure("limit", () => readRecipe({ text: "f() { f; }; f" })).message, /depth/);
  assert.equal(instances.length, Math.max(made, 1));
});

test("after the stack overflows, the next call works, and so do earlier patterns", () => {
  const pattern = new Pattern("*.c");
  for (let round = 0; round < 3; round++) {
    const error = failure("limit", () => args(nested(NESTINGS[0], 200_000), { limits: { depth: Infinity } }));
    assert.match(error.message, /stack/);
    assert.deepEqual([args("{a,b}"), pattern.matches("a.c")], [["a", "b"], true]);
  }
});

test("a callback may call the package, and may throw", () => {
  const pattern = new Pattern("a*");
  const output = (command) =>
    args(command)
      .filter((word) => pattern.matches(word))
      .join("+");
  assert.deepEqual(args("x $(a{1,2} b) y", { output }), ["x", "a1+a2", "y"]);
  const thrown = new RangeError("mine");
  const env = {
    get x() {
      throw thrown;
    },
  };
  assert.throws(
    () => value("$x", { env }),
    (error) => error === thrown,
  );
  assert.equal(value("$x", { env: { x: "1" } }), "1");
});

test("calls do not grow the memory", () => {
  const rules = Array.from({ length: 50 }, (_, number) => `**/*.e${number}`);
  const round = () => {
    for (let number = 0; number < 10_000; number++) {
      inspect(`cd /a && rm -r {a,b}${number} $x`, { env: {} });
      new Pattern(`*.[a-z]${number}`).matches("a.b");
      if (number % 10 === 0) new PatternSet(rules, { path: true }).matches("a.e1");
      if (number % 10 === 0) failure("syntax", () => args("'"));
    }
    return instances.reduce((sum, it) => sum + it.exports.memory.buffer.byteLength, 0);
  };
  // The first two fill the cache of patterns. A leak of 16 bytes a call would show.
  const [, full, , , last] = Array.from({ length: 5 }, round);
  assert.ok(last - full < 900_000, `it grew by ${last - full} bytes`);
});
