// How values cross to and from the WebAssembly, whose side is `src/given.rs` and `src/boundary.rs`.

// A value on its way in is 16-bit units: a tag, a length in two units, and then the contents.
const enum In {
  Undefined,
  Null,
  Flag,
  Number,
  Text,
  Bytes,
  List,
  Map,
  Other,
}

/** No option nests this deep, so it takes a circle of objects or a mistake to get there. */
const DEEPEST = 8;
const FIRST_CAPACITY = 4096;

/** Writes one value at a time, and holds it until the WebAssembly has room for it. */
export class Writer {
  #units = new Uint16Array(FIRST_CAPACITY);
  #length = 0;

  /** Replaces what it holds with `value`, and gives the number of units. */
  write(value: unknown): number {
    this.#length = 0;
    this.#value(value, 0);
    return this.#length;
  }

  moveTo(memory: Uint16Array, start: number): void {
    const units = this.#units;
    // Making a view takes as long as copying a hundred units.
    if (this.#length > 100) memory.set(units.subarray(0, this.#length), start);
    else for (let at = 0; at < this.#length; at++) memory[start + at] = units[at] ?? 0;
    if (this.#length > 16 * FIRST_CAPACITY) this.#units = new Uint16Array(FIRST_CAPACITY);
  }

  #value(value: unknown, depth: number): void {
    if (typeof value === "string") this.#text(In.Text, value);
    else if (value === undefined) this.#head(In.Undefined, 0);
    else if (value === null) this.#head(In.Null, 0);
    else if (typeof value === "boolean") this.#head(In.Flag, Number(value));
    else if (typeof value === "number" || typeof value === "bigint") this.#text(In.Number, String(value));
    else if (typeof value === "object" && depth < DEEPEST) this.#object(value, depth + 1);
    else this.#head(In.Other, 0);
  }

  #object(value: object, depth: number): void {
    if (Array.isArray(value)) {
      this.#head(In.List, value.length);
      for (const item of value) this.#value(item, depth);
    } else if (isBytes(value)) {
      this.#head(In.Bytes, value.length, value.length);
      this.#units.set(value, this.#length);
      this.#length += value.length;
    } else if (isMap(value) || tagOf(value) === "Object") {
      const entries = isMap(value) ? [...value] : Object.entries(value);
      this.#head(In.Map, entries.length);
      for (const [key, item] of entries) {
        this.#value(key, depth);
        this.#value(item, depth);
      }
    } else if (Symbol.iterator in value) {
      this.#object([...(value as Iterable<unknown>)], depth);
    } else {
      this.#head(In.Other, 0);
    }
  }

  #text(tag: In, text: string): void {
    this.#head(tag, text.length, text.length);
    const units = this.#units;
    const start = this.#length;
    for (let at = 0; at < text.length; at++) units[start + at] = text.charCodeAt(at);
    this.#length += text.length;
  }

  /** Writes the start of a value, and makes room for `more` units. */
  #head(tag: In, length: number, more = 0): void {
    const needed = this.#length + 3 + more;
    if (needed > this.#units.length) {
      const larger = new Uint16Array(Math.max(needed, 2 * this.#units.length));
      larger.set(this.#units);
      this.#units = larger;
    }
    this.#units[this.#length++] = tag;
    this.#units[this.#length++] = length;
    this.#units[this.#length++] = length >>> 16;
  }
}

// `instanceof` fails on objects from another realm, and Jest runs each test in one.
const tagOf = (value: object): string => Object.prototype.toString.call(value).slice(8, -1);
const isBytes = (value: object): value is Uint8Array => tagOf(value) === "Uint8Array";
export const isMap = (value: object): value is Map<unknown, unknown> => tagOf(value) === "Map";

// A value on its way out is 32-bit words, and one text that holds all its strings. The first word
// of a value has a tag in its low three bits, and a length or a number in the others.
const enum Out {
  Constant,
  Number,
  Text,
  Units,
  Span,
  List,
  Map,
  Object,
}

const CONSTANTS = [null, false, true];
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

type Builder = (reader: Reader) => unknown;

/** Builds the values of one instance, with no parsing and one conversion of text for each. */
export class Reader {
  /** For each list of keys, by its address, what builds an object with those. */
  readonly #builders = new Map<number, Builder>();
  #words: Int32Array = new Int32Array();
  #nextWord = 0;
  #text = "";
  #nextCharacter = 0;

  constructor(private readonly mayCompile: boolean) {}

  read(words: Int32Array, text: Uint8Array): unknown {
    this.#words = words;
    this.#text = decoder.decode(text);
    this.#nextWord = this.#nextCharacter = 0;
    return this.value();
  }

  value(): unknown {
    const word = this.#word();
    const size = word >>> 3;
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- it has all 8 values
    const tag: Out = word & 7;
    switch (tag) {
      case Out.Constant:
        return CONSTANTS[size];
      case Out.Number:
        return (this.#word() >>> 0) + this.#word() * 2 ** 32;
      case Out.Text:
        return this.#text.substring(this.#nextCharacter, (this.#nextCharacter += size));
      case Out.Units:
        return Array.from({ length: size }, () => String.fromCharCode(this.#word())).join("");
      case Out.Span:
        return [size, this.#word()];
      case Out.List: {
        const list = new Array<unknown>(size);
        for (let at = 0; at < size; at++) list[at] = this.value();
        return list;
      }
      case Out.Map:
        // The keys are the user's, and assigning to one called `__proto__` would lose it.
        return Object.fromEntries(Array.from({ length: size }, () => [this.value() as string, this.value()]));
      case Out.Object: {
        const address = this.#word() >>> 0;
        return (this.#builders.get(address) ?? this.#addBuilder(address, size))(this);
      }
    }
  }

  #word(): number {
    return this.#words[this.#nextWord++] ?? 0;
  }

  #addBuilder(address: number, length: number): Builder {
    const keys = decoder.decode(new Uint8Array(this.#words.buffer, address, length)).match(/[^,]+/g) ?? [];
    const builder = (this.mayCompile ? compiled(keys) : undefined) ?? byLoop(keys);
    this.#builders.set(address, builder);
    return builder;
  }
}

const byLoop =
  (keys: string[]): Builder =>
  (reader) => {
    const object: Record<string, unknown> = {};
    for (const key of keys) object[key] = reader.value();
    return object;
  };

/**
 * A literal, which is made several times as fast. The keys are names of fields in shword's source,
 * and never the user's text. It is `undefined` if the process forbids making code.
 */
function compiled(keys: string[]): Builder | undefined {
  const fields = keys.map((key) => `${JSON.stringify(key)}: reader.value()`);
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see above
    return new Function("reader", `return { ${fields.join(", ")} }`) as Builder;
  } catch {
    return undefined;
  }
}
