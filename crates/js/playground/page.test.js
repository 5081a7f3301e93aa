// The built page, in Chromium. `cargo xtask npm --check` runs this, with its folder in PAGE.

import assert from "node:assert/strict";
import { after, test } from "node:test";

import axe from "axe-core";
import { preview } from "vite";

import { launch } from "../tests/browser.js";

const browser = await launch();
// In a folder, as on GitHub Pages.
const server = await preview({
  configFile: false,
  base: "/in/a/folder/",
  build: { outDir: process.env.PAGE },
  logLevel: "error",
});
after(() => Promise.all([browser.close(), server.close()]));

const settled = (page) => page.locator('body[aria-busy="false"]').waitFor();

/** The page at the link with these `parameters`. Any error in it, or request after it has loaded, fails the test. */
async function open(t, parameters = {}, settings = {}) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...settings });
  const page = await context.newPage();
  const surprises = [];
  page.on("pageerror", (error) => surprises.push(error.message));
  page.on("console", (message) => surprises.push(message.text()));
  await page.goto(`${server.resolvedUrls.local[0]}#${new URLSearchParams(parameters)}`);
  await settled(page);
  context.on("request", (request) => surprises.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(surprises, []);
  });
  return page;
}

/** What can be seen of each element that `selector` finds. */
const seen = (page, selector) =>
  page.locator(selector).evaluateAll((all) =>
    all.map((it) => {
      const copy = it.cloneNode(true);
      for (const unseen of copy.querySelectorAll(".unseen")) unseen.remove();
      return copy.textContent;
    }),
  );

async function result(page) {
  await settled(page);
  return seen(page, "#result > .fields > li");
}

async function follow(page, link) {
  const changed = page.evaluate(
    () => new Promise((resolve) => addEventListener("hashchange", () => resolve(), { once: true })),
  );
  await link.click();
  await changed;
  await settled(page);
}

test("it opens on an example, and follows the typing", async (t) => {
  const page = await open(t);
  assert.deepEqual(await result(page), [
    "cp",
    "my",
    "notes.txt",
    "my·notes.bak",
    "src/main.c",
    "src/util.c",
    "src/util.h",
  ]);
  await page.getByLabel("Shell text").fill("");
  await page.keyboard.type('x{a,b}$f "" $e');
  assert.deepEqual(await result(page), ["xamy", "notes.txt", "xbmy", "notes.txt", "empty"]);
  assert.deepEqual(await seen(page, ".word:first-child .stage"), [
    "braces",
    "parameter",
    "join",
    "split",
    "parameter",
    "join",
    "split",
    "4 fields",
  ]);
  assert.match((await seen(page, ".word:last-child .why")).join(), /unset or empty.*no field at all/);
});

test("a piece is marked by its origin, and tied to its place both ways", async (t) => {
  const page = await open(t, { text: '😀a$x"$y"', vars: "x=1 y=2" });
  const pieces = page.locator("#result .piece");
  const lines = await pieces.evaluateAll((all) =>
    all.map(
      (it) =>
        `${it.title} ${getComputedStyle(it)
          .textDecoration.match(/dotted|underline|none/g)
          .at(-1)}`,
    ),
  );
  assert.deepEqual(lines, ["written none", "expanded dotted", "quoted underline"]);
  await pieces.nth(1).hover();
  assert.deepEqual(await seen(page, "#mirror .pointed"), ["$x"]);

  await page.getByRole("button", { name: "$y", exact: true }).press("Enter");
  assert.equal(
    await page.locator("#text:focus").evaluate((it) => it.value.slice(it.selectionStart, it.selectionEnd)),
    "$y",
  );
  await page.keyboard.press("Home");
  await page.locator("#result .written.lit").waitFor();
  assert.deepEqual(await seen(page, "#result .lit"), ["😀a"]);
});

test("all that the shell has can be edited, and a link restores it", async (t) => {
  const page = await open(t, {}, { permissions: ["clipboard-read", "clipboard-write"] });
  await page.getByLabel("Shell text").fill('$p "${a[@]}" "$2" *.x *.none $(say & hi)');
  await page.getByLabel("Variables as").fill("IFS=:; p=1:2\na=('b c')");
  await page.getByRole("textbox", { name: "Arguments" }).fill("one 'é #%'");
  await page.getByRole("textbox", { name: "Files" }).fill("k.x");
  await page.getByText("Options", { exact: false }).first().click();
  await page.getByLabel("nullglob").check();
  await page.getByLabel("Output of").pressSequentially("3:4\n");
  const expected = ["1", "2", "b·c", "é·#%", "k.x", "3", "4"];
  assert.deepEqual(await result(page), expected);

  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByRole("button", { name: "Copied" }).waitFor();
  const link = new URL(await page.evaluate(() => navigator.clipboard.readText()));
  const restored = await open(t, link.hash.slice(1));
  assert.deepEqual(await result(restored), expected);
  await restored.getByLabel("Assignment").check();
  await restored.getByLabel("Shell text").fill("$p *.x");
  assert.deepEqual(await result(restored), ["1:2·*.x"]);
});

test("an error is underlined where it is, with its help", async (t) => {
  const page = await open(t, { text: "😀 ${x:?} b" });
  assert.deepEqual(await seen(page, "#mirror .error"), ["${x:?}"]);
  await page.getByLabel("Shell text").fill('echo "open');
  await settled(page);
  assert.match(await page.locator(".problem").textContent(), /Help: /);
  await page.getByLabel("Variables as").fill("f=my notes.txt");
  await settled(page);
  assert.deepEqual(await seen(page, "#summary, .problem mark"), ["The variables have a mistake", "notes.txt"]);
});

test("text that is more than words is offered as a script", async (t) => {
  const page = await open(t, { text: "cd /a && sudo rm -r {b,c} $x | wc" });
  await follow(page, page.getByRole("link", { name: "Read it as a script" }));
  assert.deepEqual(await result(page), ["sudo", "rm", "wc"]);
  const facts = await seen(page, ".runs .step");
  assert.deepEqual(facts.slice(0, 2), ["argvrm-rbc$x", "in/a"]);
  assert.match(facts[2], /\$x is not supplied/);
});

test("a huge expansion is shortened or refused", async (t) => {
  const page = await open(t, { text: "{1..50000}" });
  assert.deepEqual((await result(page)).slice(-3), ["31", "… 49,968 more", "50000"]);
  const huge = [
    ["words", "{1..999999999}"],
    ["words", "$x{a..z}".repeat(3).concat(" ").repeat(5)],
    ["words", '"$x"$x'.repeat(100).concat("{a..z} ").repeat(100)],
    ["words", "a ".repeat(50_000)],
    ["words", "${x:-".repeat(10_000)],
    ["script", "while :; do :; done; echo {1..5000}; ".repeat(3)],
    ["script", "sudo ls -l {1..40} >a\n".repeat(200)],
  ];
  await page.getByLabel("Variables as").fill("x='a b'");
  for (const [context, text] of huge) {
    await page.locator(`[value=${context}]`).check();
    await page.getByLabel("Shell text").fill(text);
    await settled(page);
    assert.ok((await page.locator("main *").count()) < 12_000, text.slice(0, 30));
  }
});

test("whatever is typed or comes from a link stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  for (const context of ["words", "script", markup]) {
    const text = `'${markup}' "$x" "$1" * "$(${markup.slice(1, -1).replace(/\(1\)/, "")})" \u202e`;
    const page = await open(t, {
      text,
      context,
      vars: `x='${markup}'`,
      args: `'${markup}'`,
      files: markup,
      flip: "__proto__",
      run: markup,
    });
    assert.equal(await page.locator("img").count(), 0);
    assert.match((await seen(page, "#steps")).join(), /<img·src=x.*⟨U\+202E⟩/);
  }
});

test("every example works, and every fix changes something", async (t) => {
  const page = await open(t, { text: "" });
  const links = await page.locator("#examples a").all();
  assert.ok(links.length > 20);
  for (const link of links) {
    await follow(page, link);
    assert.equal(await link.getAttribute("aria-current"), "true");
    assert.deepEqual(await seen(page, ".problem"), []);
    const before = await seen(page, "#result, #steps");
    const fix = page.getByRole("link", { name: "Show the fix" });
    if ((await fix.count()) === 0) continue;
    await follow(page, fix);
    assert.notDeepEqual(await seen(page, "#result, #steps"), before);
    assert.equal(await page.getByRole("link", { name: "Back to the mistake" }).count(), 1);
  }
});

test("it passes axe's checks and fits the screen, in light and dark and on a phone", async (t) => {
  const states = [
    {},
    { text: "a=1 sudo rm $x *.o >log | wc", context: "script" },
    { text: `$(a) ${"long".repeat(50)} \${x:?}`, flip: "nullglob" },
  ];
  const screens = [{ colorScheme: "light" }, { colorScheme: "dark", viewport: { width: 360, height: 700 } }];
  for (const screen of screens) {
    for (const state of states) {
      const page = await open(t, state, screen);
      await page.evaluate(axe.source);
      // Without `preload`, axe would fetch the style sheet.
      const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
      );
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }
  }
});
