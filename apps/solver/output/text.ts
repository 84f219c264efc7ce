// Numbers and tables as people read them.

import type { EnergyUnit } from "@fermikit/matrix-io";

export const UNIT_SYMBOLS: Readonly<Record<EnergyUnit, string>> = {
  hartree: "Ha",
  rydberg: "Ry",
  ev: "eV",
};

/** A number to 12 digits, without trailing zeros. */
export function figure(value: number, digits = 12): string {
  return String(Number(value.toPrecision(digits)));
}

/** Rows in aligned columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, at) => widths[at] = Math.max(widths[at] ?? 0, cell.length));
  }
  return rows.map((row) => row.map((cell, at) => cell.padEnd(widths[at])).join("  ").trimEnd())
    .join("\n");
}

/** Lists of numbers of one length, by heading. The headings are ours, so they need no quoting. */
export type Columns = Readonly<Record<string, ArrayLike<number>>>;

export function columnTable(columns: Columns): string {
  return table(cells(columns, (value) => figure(value, 10)));
}

/** At full precision. */
export function csv(columns: Columns): string {
  return cells(columns, String).map((row) => `${row.join(",")}\n`).join("");
}

function cells(columns: Columns, format: (value: number) => string): string[][] {
  const lists = Object.values(columns);
  return [
    Object.keys(columns),
    ...Array.from(lists[0], (_, at) => lists.map((list) => format(list[at]))),
  ];
}

/** JSON in which typed arrays are lists. */
export function json(value: unknown): string {
  return JSON.stringify(
    value,
    (_, entry) => ArrayBuffer.isView(entry) ? [...entry as Float64Array] : entry,
    2,
  );
}
