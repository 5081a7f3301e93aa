import fs from "node:fs";
import path from "node:path";

import { chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const candidates = process.env.PATH.split(path.delimiter).flatMap((folder) =>
  NAMES.map((name) => path.join(folder, name)),
);

/** The path of the browser, if there is one. */
export const browserPath = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));

export function launch() {
  if (!browserPath) throw new Error("this needs Chromium: put it in PATH, or its path in CHROMIUM");
  return chromium.launch({ executablePath: browserPath });
}
