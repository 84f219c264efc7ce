import { parseArgs } from "@std/cli/parse-args";
import { COMMANDS, type Signature } from "./commands.ts";
import { Flags } from "./flags.ts";
import { COMMON_OPTIONS, type Option, type OptionName, OPTIONS } from "./options.ts";
import { suggestion } from "./suggest.ts";

/** A command line, checked against its command's signature. */
export interface Call {
  readonly signature: Signature;
  readonly operands: readonly string[];
  readonly flags: Flags;
}

export function findCommand(name: string): Signature {
  if (Object.hasOwn(COMMANDS, name)) return COMMANDS[name];
  const names = Object.keys(COMMANDS), guess = suggestion(name, names);
  throw new RangeError(
    `There is no command "${name}": ${
      guess ? `did you mean ${guess}?` : `start with one of ${names.join(", ")}`
    }`,
  );
}

export function parseCall([name, ...args]: readonly string[]): Call {
  const signature = findCommand(name), names = [...signature.options, ...COMMON_OPTIONS];
  const string = names.filter((option) => "value" in OPTIONS[option]);
  const operands: string[] = [];
  const { _: afterDashes, ...values } = parseArgs(attachValues(args, names), {
    string,
    boolean: names.filter((option) => !string.includes(option)),
    unknown(argument: string, key?: string): boolean {
      if (key !== undefined) throw unknownOption(argument.split("=")[0], name, names);
      // Collected here so that a file named 007 stays text.
      operands.push(argument);
      return false;
    },
  });
  operands.push(...afterDashes.map(String));

  const required = signature.operands.filter((operand) => !operand.startsWith("["));
  if (operands.length < required.length || operands.length > signature.operands.length) {
    const fault = operands.length < required.length
      ? `${required[operands.length]} is missing`
      : `"${operands[signature.operands.length]}" is one file too many`;
    throw new RangeError(
      `Cannot run ${name}: ${fault}, call it as "fermikit ${name} ${signature.example}"`,
    );
  }
  const dash = operands.indexOf("-");
  if (dash >= 0 && signature.operands[dash] !== "OUT") operands[dash] = "/dev/stdin";
  return { signature, operands, flags: new Flags(values) };
}

/** Joins each option to its value, so that `--energy -0.5` is not taken for two options. */
function attachValues(args: readonly string[], names: readonly OptionName[]): string[] {
  const joined: string[] = [], seen = new Set<string>();
  for (let at = 0; at < args.length; at++) {
    if (args[at] === "--") return [...joined, ...args.slice(at)];
    const [, name, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(args[at]) ?? [];
    if (!names.includes(name as OptionName)) {
      joined.push(args[at]);
      continue;
    }
    const { value: placeholder }: Option = OPTIONS[name as OptionName];
    if (seen.has(name)) throw new RangeError(`Cannot take --${name} twice: give it once`);
    seen.add(name);
    if (!placeholder && attached !== undefined) {
      throw new RangeError(`Cannot give --${name} a value: it is a switch, write it alone`);
    }
    const value = placeholder && (attached ?? args[++at]);
    if (placeholder && (!value || value.startsWith("--"))) {
      throw new RangeError(`Cannot take --${name} without a value: write --${name} ${placeholder}`);
    }
    joined.push(placeholder ? `--${name}=${value}` : `--${name}`);
  }
  return joined;
}

function unknownOption(typed: string, command: string, names: readonly string[]): RangeError {
  const word = typed.replace(/^-+/, ""), guess = suggestion(word, names);
  const others = Object.keys(COMMANDS).filter((name) =>
    COMMANDS[name].options.includes(word as OptionName)
  );
  const remedy = others.length > 0
    ? `it belongs to ${others.join(", ")}${guess ? `; did you mean --${guess}?` : ""}`
    : guess
    ? `did you mean --${guess}?`
    : `see "fermikit ${command} --help"`;
  return new RangeError(`The command ${command} has no option ${typed}: ${remedy}`);
}
