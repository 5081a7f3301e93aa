import { args, inspect, readEnv } from "shword";

let missing;
try {
  readEnv(".env");
} catch (error) {
  missing = error.kind;
}

document.querySelector("output").textContent = JSON.stringify({
  nothingOutside: args("$PATH ~ * /*"),
  given: args("$PWD/*.c", { cwd: "/p", files: ["a.c"] }),
  file: readEnv("../.env", { cwd: "/p/q", files: { "/p/.env": "A=1" } }),
  missing,
  programs: inspect("make").invocations.map((it) => it.program),
});
