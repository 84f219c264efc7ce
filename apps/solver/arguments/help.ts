import { COMMANDS } from "./commands.ts";
import { COMMON_OPTIONS, type Option, type OptionName, OPTIONS } from "./options.ts";
import { findCommand } from "./parse.ts";
import { table } from "../output/text.ts";

const ENERGIES =
  `Formats are recognised by content. S may be left out: it is then the identity, or inside H's file.
An energy may carry a unit (25meV, 0.1Ha, 0.0019Ry, 300K); bare, it is in the input's unit.`;

export function generalHelp(): string {
  const commands = Object.entries(COMMANDS).map((
    [name, { operands, summary }],
  ) => [`  ${name} ${operands.join(" ")}`, summary]);
  return [
    "fermikit: density matrices of sparse Hamiltonians, without diagonalising",
    "Usage: fermikit <command> [files] [options]",
    table(commands),
    ENERGIES,
    'See "fermikit <command> --help" for its options.',
  ].join("\n\n");
}

export function commandHelp(name: string): string {
  const { summary, operands, options, example } = findCommand(name);
  const list = (names: readonly OptionName[]): string =>
    table(names.map((option) => {
      const { value = "", help }: Option = OPTIONS[option];
      return [`  --${option} ${value}`, help];
    }));
  return [
    `${summary}.`,
    `Usage: fermikit ${name} ${operands.join(" ")} [options]\nExample: fermikit ${name} ${example}`,
    `Options:\n${list(options)}`,
    `Common options:\n${list(COMMON_OPTIONS)}`,
    ENERGIES,
  ].join("\n\n");
}
