// The part of `@std/cli/parse-args` that this repository uses, over `node:util`.

import { parseArgs as tokenize } from "node:util";

export interface ParseOptions {
  readonly string?: readonly string[];
  readonly boolean?: readonly string[];
  /** Sees each undeclared option with its key, and each operand without. False leaves it out. */
  readonly unknown?: (argument: string, key?: string) => unknown;
}

export function parseArgs(
  args: readonly string[],
  { string = [], boolean = [], unknown }: ParseOptions,
): { _: (string | number)[]; [key: string]: unknown } {
  const options = Object.fromEntries([
    ...string.map((name) => [name, { type: "string" }]),
    ...boolean.map((name) => [name, { type: "boolean" }]),
  ]);
  const { tokens } = tokenize({ args: [...args], options, strict: false, tokens: true });
  const values: Record<string, unknown> = Object.fromEntries(boolean.map((name) => [name, false]));
  const operands: string[] = [];
  let literal = false;
  for (const token of tokens) {
    if (token.kind === "option-terminator") literal = true;
    else if (token.kind === "positional") {
      if (literal || unknown?.(token.value) !== false) operands.push(token.value);
    } else if (
      Object.hasOwn(options, token.name) || unknown?.(token.rawName, token.name) !== false
    ) {
      values[token.name] = token.value ?? (string.includes(token.name) ? "" : true);
    }
  }
  return { ...values, _: operands };
}
