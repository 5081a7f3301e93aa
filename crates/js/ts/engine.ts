// Instances of the WebAssembly, and calls into them.
//
// An instance serves one call at a time, and is used again only if that call came back. So a stack
// that overflows or a callback that throws leaves nothing behind, and a callback may call shword.

import { ShwordError, type Problem } from "./error.js";
import { Call, type Host, type Question } from "./questions.js";
import { Reader, Writer } from "./wire.js";

interface Exports {
  memory: WebAssembly.Memory;
  start(bufferLength: number): number;
  call(length: number): number;
  is_match(ticket: number, subject: number, length: number): number;
}

/** The longest subject that takes the short way to a pattern. */
const BUFFER_LENGTH = 4096;
/** An instance cannot give memory back, so one that a call has grown by this much is dropped. */
const MOST_GROWTH = 64 << 20;

let module: WebAssembly.Module;
export let host: Host;
const idle: Engine[] = [];
let enginesMade = 0;

/** Called once, by the entry point for Node.js or for the web. */
export function setUp(itsModule: WebAssembly.Module, itsHost: Host): void {
  module = itsModule;
  host = itsHost;
}

/** Calls the function `name` of `src/calls.rs`. */
export function call(name: string, subject: unknown, options?: unknown): unknown {
  return Engine.take().call(name, subject, options);
}

export class Engine {
  readonly id = enginesMade++;
  /** The oldest ticket of a compiled pattern that this instance still honours. */
  oldestTicket = 0;

  readonly #exports: Exports;
  readonly #bufferAddress: number;
  readonly #writer = new Writer();
  // In a browser, even an attempt to make code would be reported under a content security policy.
  readonly #reader = new Reader(host.isNode);
  /** All of the memory, in two views. They become empty when it grows. */
  #bytes = new Uint8Array();
  #units = new Uint16Array();
  #shown: unknown;
  #call: Call | undefined;
  #isAnswering = false;

  /** An instance for one use of `call` or `isMatch`, which puts it back. The last back comes first. */
  static take(): Engine {
    return idle.pop() ?? new Engine();
  }

  private constructor() {
    const imports = {
      show: (words: number, wordCount: number, text: number, textLength: number) => {
        const { buffer } = this.#memory();
        const bytes = new Uint8Array(buffer, text >>> 0, textLength);
        this.#shown = this.#reader.read(new Int32Array(buffer, words >>> 0, wordCount), bytes);
      },
      answer: () => this.#answer(this.#shown as Question),
      variable: (address: number, length: number) => {
        const bytes = this.#memory();
        let about = "";
        for (let at = 0; at < length; at++) about += String.fromCharCode(bytes[(address >>> 0) + at] ?? 0);
        return this.#answer({ question: "variable", about });
      },
      take: (address: number) => {
        this.#memory();
        this.#writer.moveTo(this.#units, address >>> 1);
      },
    };
    this.#exports = new WebAssembly.Instance(module, { host: imports }).exports as unknown as Exports;
    this.#bufferAddress = this.#exports.start(BUFFER_LENGTH);
  }

  call(name: string, subject: unknown, options: unknown): unknown {
    const call = (this.#call = new Call(host, options));
    const length = this.#writer.write([name, subject, call.sent]);
    const sizeBefore = this.#memory().length;
    let isDone;
    try {
      isDone = this.#exports.call(length);
    } catch (thrown) {
      throw this.#isAnswering ? thrown : outOfRoom(thrown);
    }
    const result = this.#shown;
    this.#shown = this.#call = undefined;
    // What a constructor has compiled would be lost with the instance.
    const isBloated = this.#memory().length - sizeBefore > MOST_GROWTH && !/^[A-Z]/.test(name);
    if (!isBloated) idle.push(this);
    if (isDone) return result;
    if (typeof result === "string") throw new TypeError(result);
    const problem = result as Problem;
    throw new ShwordError(problem, problem.kind === "io" ? call.systemError : undefined);
  }

  /** Whether the pattern of `ticket` matches all of `subject`. */
  isMatch(ticket: number, subject: string): boolean {
    if (!this.#copyToBuffer(subject)) return this.call("matches", subject, { ticket }) as boolean;
    let isMatch;
    try {
      isMatch = this.#exports.is_match(ticket, this.#bufferAddress, subject.length);
    } catch (thrown) {
      throw outOfRoom(thrown);
    }
    idle.push(this);
    return isMatch !== 0;
  }

  #answer(question: Question): number {
    this.#isAnswering = true;
    const length = this.#writer.write(this.#call?.answer(question));
    this.#isAnswering = false;
    return length;
  }

  /** It is false for a subject that is long or not ASCII. */
  #copyToBuffer(subject: unknown): boolean {
    if (typeof subject !== "string" || subject.length > BUFFER_LENGTH) return false;
    const bytes = this.#memory();
    const start = this.#bufferAddress;
    let allBits = 0;
    for (let at = 0; at < subject.length; at++) allBits |= bytes[start + at] = subject.charCodeAt(at);
    return allBits < 0x80;
  }

  #memory(): Uint8Array<ArrayBuffer> {
    if (this.#bytes.length === 0) {
      const { buffer } = this.#exports.memory;
      [this.#bytes, this.#units] = [new Uint8Array(buffer), new Uint16Array(buffer)];
    }
    return this.#bytes;
  }
}

/** A panic is thrown as the answer to a question, so a trap means that stack or memory ran out. */
function outOfRoom(cause: unknown): ShwordError {
  const message = "this needs more stack or memory than WebAssembly has here";
  const help = "give a smaller text, or leave `limits` at their defaults";
  const nowhere = { span: null, filename: null, line: null, column: null, excerpt: null };
  return new ShwordError({ kind: "limit", message, help, ...nowhere }, cause);
}
