// Runs each case of the module that is named on the command line. A panic traps.
import { readFileSync } from "node:fs";

const module = new WebAssembly.Module(readFileSync(process.argv[2]));
const fresh = () => new WebAssembly.Instance(module).exports;
const count = fresh().case_count();
for (let index = 0; index < count; index++) {
  try {
    fresh().run_case(index);
  } catch (trap) {
    console.error(`case ${index} of tests/wasm/lib.rs failed: ${trap}`);
    process.exitCode = 1;
  }
}
console.log(`ran ${count} cases on WebAssembly`);
