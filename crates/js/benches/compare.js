// Times the package beside web-tree-sitter and picomatch, and prints how many times as fast it is.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";

import picomatch from "picomatch";
import { PatternSet, inspect } from "shword";
import { parse } from "unbash";
import { Language, Parser } from "web-tree-sitter";

import { seeded } from "../tests/helpers.js";

const isSmoke = process.argv.includes("--smoke");
const GRAMMAR = createRequire(import.meta.url).resolve("tree-sitter-bash/tree-sitter-bash.wasm");

const COMMAND_LINES = [
  "pwd",
  "git log --oneline -20",
  "npm run lint -- --fix --max-warnings 0",
  "cd packages/web && pnpm install --frozen-lockfile",
  "rg -n 'useEffect' src --type ts | head -50",
  'gh pr create --title "Fix the login form" --body "It lost the password"',
  "find src -name '*.test.ts' -newer package.json | xargs wc -l",
  "NODE_ENV=production node dist/server.js >server.log 2>&1 &",
  'for f in src/*.js; do git mv "$f" "${f%.js}.ts"; done',
  "[ -f .env ] || cp .env.example .env",
  "mkdir -p src/{components,hooks,lib} && touch src/index.ts",
  'curl -sS -X POST -d \'{"ok":true}\' "http://localhost:$PORT/health" | jq .',
  "sudo apt-get update && sudo apt-get install -y libvips-dev",
  'cat >tsconfig.json <<\'END\'\n{ "extends": "./base.json" }\nEND',
  "git commit -m \"$(cat <<'END'\nAdd a cache\n\nIt halves the time.\nEND\n)\"",
  "timeout 60 npx vitest run 2>&1 | tail -30",
  'dist=build; rm -rf "$dist" && vite build --outDir "$dist"',
  "docker compose exec -T db sh -c 'pg_dump app >/tmp/app.sql'",
  "kill $(lsof -ti :3000) 2>/dev/null || true",
  "sed -i 's/var /let /g' ~/notes/snippets.js",
  'if git diff --quiet; then echo clean; else git stash push -m "$USER"; fi',
  "tar czf /tmp/site.tgz -C public . && scp /tmp/site.tgz deploy@example.org:",
];

/** The best time of each of `calls`, in microseconds. They take turns. */
function times(calls, { rounds, milliseconds }) {
  const best = calls.map(() => Infinity);
  for (let round = 0; round < (isSmoke ? 1 : rounds); round++) {
    for (const [index, call] of calls.entries()) {
      const start = performance.now();
      let count = 0;
      do {
        call();
        count++;
      } while (!isSmoke && performance.now() - start < milliseconds);
      best[index] = Math.min(best[index], ((performance.now() - start) * 1000) / count);
    }
  }
  return best;
}

const mean = (numbers) => Math.exp(numbers.reduce((sum, it) => sum + Math.log(it), 0) / numbers.length);

/** `rows` has the times of each member: ours, the peer's, and perhaps one for scale. */
function report(name, peers, rows) {
  if (isSmoke) return console.log(`${name}: the answers agree`);
  const [ours, ...others] = rows[0].map((_, column) => mean(rows.map((row) => row[column])));
  const ratios = rows.map(([ours, peer]) => peer / ours);
  const time = (microseconds) =>
    microseconds < 1000 ? `${microseconds.toPrecision(3)} µs` : `${(microseconds / 1000).toPrecision(3)} ms`;
  const beside = peers.map((peer, index) => `${peer} ${time(others[index])}`).join(", ");
  console.log(
    `${name}: ${time(ours)}; ${beside}; ${mean(ratios).toFixed(1)} times as fast, at worst ${Math.min(...ratios).toFixed(1)}`,
  );
}

async function inspecting() {
  await Parser.init();
  const parser = new Parser().setLanguage(await Language.load(GRAMMAR));
  const wordsOfCommands = (line) => {
    const tree = parser.parse(line);
    const commands = tree.rootNode.descendantsOfType("command").map((it) => it.namedChildren.map((word) => word.text));
    tree.delete();
    return commands;
  };
  const entrants = COMMAND_LINES.map((line) => {
    const found = inspect(line).invocations.flatMap((it) => it.arguments.map((word) => word.text));
    for (const word of wordsOfCommands(line).map((words) => words.at(-1))) assert.ok(found.includes(word), line);
    return [() => inspect(line), () => wordsOfCommands(line), () => parse(line)];
  });
  // All lines come first, so that no side is compiled for the one that it is timed on.
  times(entrants.flat(), { rounds: 3, milliseconds: 10 });
  report(
    "inspect",
    ["web-tree-sitter", "unbash"],
    entrants.map((calls) => times(calls, { rounds: 25, milliseconds: 4 })),
  );
}

const WORDS = "app api cache core data docs hooks lib model page store test theme util view worker".split(" ");
const EXTENSIONS = "ts tsx js json css md svg snap".split(" ");

/** `W` is a word, `T` a top folder, `E` an extension and `N` a number. */
const FORMS = {
  extensions: ["**/*.EN", "**/*.W.E", "**/*.{WN,EN}"],
  names: ["**/WN_N.E", "**/.WN", "WN.E"],
  folders: ["**/WN/**", "T/WN/W/**", "**/node_WN/**"],
  wildcards: ["**/WN_*.E", "T/**/*WN_*", "T/WN/*.E", "*/WN/**/W?_*.[jt]s"],
};

function matching() {
  const below = seeded(1);
  const pick = (list) => list[below(list.length)];
  const letters = {
    W: () => pick(WORDS),
    T: () => pick(["src", "lib", "docs"]),
    E: () => pick(EXTENSIONS),
    N: () => below(200),
  };
  const filled = (form) => form.replace(/[WTEN]/g, (letter) => letters[letter]());
  const paths = Array.from({ length: isSmoke ? 500 : 100_000 }, () => filled(pick(["T/WN/WN_N.E", "T/WN/W/WN_N.E"])));
  const mixes = [...Object.values(FORMS), Object.values(FORMS).flat()];
  // With picomatch all the paths take seconds, so each member gets its share of them.
  const members = Array.from({ length: 20 }, (_, member) => {
    const rules = Array.from({ length: 200 }, () => filled(pick(mixes[member % mixes.length])));
    const share = paths.filter((_, index) => index % 20 === member);
    const [set, isMatch] = [new PatternSet(rules, { path: true }), picomatch(rules)];
    const calls = [() => share.filter((path) => set.matches(path)), () => share.filter((path) => isMatch(path))];
    assert.deepEqual(calls[0](), calls[1]());
    return times(calls, { rounds: 5, milliseconds: 0 }).map((time) => time / share.length);
  });
  report("200 rules on a path", ["picomatch"], members);
}

function starting() {
  const line = JSON.stringify(COMMAND_LINES[3]);
  const programs = [
    `import { inspect } from "shword"; console.log(inspect(${line}).invocations.length)`,
    `import { Language, Parser } from "web-tree-sitter"; await Parser.init();
     const parser = new Parser().setLanguage(await Language.load(${JSON.stringify(GRAMMAR)}));
     console.log(parser.parse(${line}).rootNode.descendantsOfType("command").length)`,
  ];
  // The process tells its own age, since at its end it may still wait for code to be optimised.
  const run = (program) => {
    const options = ["--input-type=module", "--eval", `${program}; console.log(performance.now())`];
    const [count, milliseconds] = String(execFileSync(process.execPath, options)).split("\n");
    assert.equal(count, "2");
    return 1000 * Number(milliseconds);
  };
  const rounds = Array.from({ length: isSmoke ? 1 : 20 }, () => programs.map(run));
  const best = programs.map((_, side) => Math.min(...rounds.map((round) => round[side])));
  report("from the start to the first report", ["web-tree-sitter"], [best]);
}

await inspecting();
matching();
starting();
