// It is compiled, and not run.

import { PatternSet, ShwordError, args, inspect, join, readEnv, type Invocation } from "shword";

declare const env: Record<string, string | undefined>;

const programs = (it: Invocation): (string | null)[] => [it.program, ...(it.runs ?? []).flatMap(programs)];
export const all = inspect("sudo make", { env, cwd: "/p" }).invocations.flatMap(programs);
export const fields: string[] = args("$a", { variables: { a: ["x", 1], b: { k: "v" }, c: null }, nullglob: true });
export const port: string | undefined = readEnv({ text: "PORT=1", dialect: "compose" }).PORT;
export const kept: string[] = new PatternSet(new Set(["*.c"])).filter(["a.c"]);
export const cause = (error: unknown, text: string) =>
  error instanceof ShwordError && error.span && text.slice(...error.span);

// @ts-expect-error: one string is no list
join("ab");
// @ts-expect-error: there is no such option
args("", { allowCommands: true });
// @ts-expect-error: words have no invocations
export const none: Invocation[] = inspect("", { context: "words" }).invocations;
