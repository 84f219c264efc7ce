import { convertEnergy, type EnergyUnit, type Triple } from "@fermikit/matrix-io";
import { type Option, type OptionName, OPTIONS } from "./options.ts";
import { suggestion } from "./suggest.ts";

/** An energy as typed. It can be converted once the input's unit is known. */
export type Energy = (unit: EnergyUnit) => number;

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[ed][+-]?\d+)?/i;
const UNITS = new Map<string, readonly [EnergyUnit | "kelvin", number]>([
  ["k", ["kelvin", 1]],
  ["kelvin", ["kelvin", 1]],
  ["ev", ["ev", 1]],
  ["mev", ["ev", 1e-3]],
  // A bias is spoken of in volts.
  ["v", ["ev", 1]],
  ["mv", ["ev", 1e-3]],
  ["ry", ["rydberg", 1]],
  ["mry", ["rydberg", 1e-3]],
  ["rydberg", ["rydberg", 1]],
  ["ha", ["hartree", 1]],
  ["mha", ["hartree", 1e-3]],
  ["hartree", ["hartree", 1]],
]);

/** The options of one call, as typed values. Each is undefined if it was not given. */
export class Flags {
  readonly #values: Readonly<Record<string, unknown>>;

  constructor(values: Readonly<Record<string, unknown>>) {
    this.#values = values;
  }

  has(name: OptionName): boolean {
    return Boolean(this.#values[name]);
  }

  text(name: OptionName): string | undefined {
    return this.#values[name] as string | undefined;
  }

  /** Throws unless one of these options is given. */
  require(...names: OptionName[]): void {
    if (names.some((name) => this.has(name))) return;
    const forms = names.map((name) => `--${name} ${(OPTIONS[name] as Option).value}`);
    throw new RangeError(`Cannot go on without ${forms.join(" or ")}: add it`);
  }

  /** Throws if both options are given. */
  exclude(first: OptionName, second: OptionName): void {
    if (!this.has(first) || !this.has(second)) return;
    throw new RangeError(`Cannot take both --${first} and --${second}: give one of them`);
  }

  choice<const T extends string>(name: OptionName, known: readonly T[]): T | undefined {
    return this.#parse(name, (text) => this.#among(name, text, known));
  }

  choices<T extends string>(name: OptionName, known: readonly T[]): T[] | undefined {
    return this.#parse(
      name,
      (text) => text.split(",").map((word) => this.#among(name, word, known)),
    );
  }

  number(name: OptionName): number | undefined {
    return this.#parse(name, (text) => this.#number(name, text));
  }

  numbers(name: OptionName): number[] | undefined {
    return this.#parse(name, (text) => text.split(",").map((part) => this.#number(name, part)));
  }

  /** A whole number from 1, or undefined for "auto" too. */
  count(name: OptionName, most: number): number | undefined {
    const count = this.text(name) === "auto" ? undefined : this.number(name);
    if (count === undefined || (Number.isInteger(count) && count >= 1 && count <= most)) {
      return count;
    }
    throw this.refuse(name, `give a whole number from 1 to ${most}`);
  }

  /** AxBxC. */
  repeats(name: OptionName): Triple | undefined {
    return this.#parse(name, (text) => {
      const parts = text.split(/[x×]/i);
      if (parts.length === 3 && parts.every((part) => /^0*[1-9]\d*$/.test(part))) {
        return parts.map(Number) as unknown as Triple;
      }
      throw this.refuse(name, "give three whole numbers from 1, as in 4x4x1");
    });
  }

  energy(name: OptionName): Energy | undefined {
    return this.#parse(name, (text) => this.#energy(name, text));
  }

  energies(name: OptionName, separator = ","): Energy[] | undefined {
    return this.#parse(
      name,
      (text) => text.split(separator).map((part) => this.#energy(name, part)),
    );
  }

  /** A:B, with A below B. */
  range(name: OptionName): ((unit: EnergyUnit) => [number, number]) | undefined {
    const ends = this.energies(name, ":");
    if (ends && ends.length !== 2) throw this.refuse(name, "give two energies, as in -1:0.5");
    return ends && ((unit) => {
      const [from, to] = ends.map((end) => end(unit));
      if (from < to) return [from, to];
      throw this.refuse(name, "give the lower energy first");
    });
  }

  /** kT. A bare number is in kelvin. */
  temperature(): Energy | undefined {
    const kT = this.#parse("temperature", (text) => this.#energy("temperature", text, "kelvin"));
    if (kT && kT("hartree") < 0) throw this.refuse("temperature", "give 0 or more");
    return kT;
  }

  refuse(name: OptionName, remedy: string): RangeError {
    return new RangeError(`Cannot use --${name} ${this.text(name)}: ${remedy}`);
  }

  #parse<T>(name: OptionName, parse: (text: string) => T): T | undefined {
    const text = this.text(name);
    return text === undefined ? undefined : parse(text);
  }

  #among<T extends string>(name: OptionName, typed: string, known: readonly T[]): T {
    const found = known.find((word) => word === typed.trim().toLowerCase());
    if (found) return found;
    const guess = suggestion(typed, known);
    throw this.refuse(
      name,
      `${guess ? `did you mean ${guess}? Choose` : "choose"} from ${known.join(", ")}`,
    );
  }

  #number(name: OptionName, text: string): number {
    const [value, rest] = leadingNumber(text);
    const [, divisor = "1"] = /^\/(\d+)$/.exec(rest) ?? [], quotient = value / Number(divisor);
    if (Number.isFinite(quotient) && (rest === "" || rest === `/${divisor}`)) return quotient;
    throw this.refuse(name, `"${text}" is no finite number, write one as in 0.5, 1e-6 or 1/3`);
  }

  #energy(name: OptionName, text: string, bare?: "kelvin"): Energy {
    const [value, rest] = leadingNumber(text), known = UNITS.get(rest.toLowerCase());
    if (!Number.isFinite(value) || (rest !== "" && !known)) {
      throw this.refuse(
        name,
        `"${text}" is no energy, write a number, bare or with K, eV, meV, Ry or Ha`,
      );
    }
    const [from, factor] = known ?? [bare, 1];
    return (unit) => from ? convertEnergy(value * factor, { from, to: unit }) : value;
  }
}

function leadingNumber(typed: string): [value: number, rest: string] {
  // Documents write minus as U+2212, and Fortran writes exponents with D.
  const text = typed.trim().replace("−", "-"), [digits = ""] = NUMBER.exec(text) ?? [];
  return [parseFloat(digits.replace(/d/i, "e")), text.slice(digits.length).trim()];
}
