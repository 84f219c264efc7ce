// The tables in CP2K's main output that say which k-point or cell image each .csr file is for.

import type { ChunkSource } from "../../bytes/source.ts";
import { FormatError } from "../../format_error.ts";
import { splitFields } from "../../text/_spelling.ts";
import { readText } from "../../text/read_text.ts";
import type { TextReader } from "../../text/text_reader.ts";
import type { KPoint, ReadOptions, Triple } from "../../types.ts";
import { baseName } from "./_names.ts";

export interface Cp2kTables {
  points: KPoint[];
  cells: Triple[];
  grid?: Triple;
}

/** Half a unit in the fifth decimal, which is the last that CP2K prints. */
const PRINTED = 5.01e-6;

/** The fraction with a small denominator that prints as `x`, or `x` if there is none. */
function unround(x: number): number {
  for (let n = 1; n <= 200; n++) {
    if (Math.abs(Math.round(x * n) / n - x) < PRINTED) return Math.round(x * n) / n;
  }
  return x;
}

/** Weights are whole multiples of 1 / (points in the full mesh); five decimals lose that. */
function exactPoints({ points, grid }: Cp2kTables): KPoint[] {
  const fits = (n: number): boolean =>
    points.every(({ weight }) => Math.abs(Math.round(weight * n) / n - weight) < PRINTED) &&
    points.reduce((sum, { weight }) => sum + Math.round(weight * n), 0) === n;
  const candidates = Array.from({ length: 20_000 }, (_, n) => n + 1);
  const n = [grid ? grid[0] * grid[1] * grid[2] : 1, ...candidates].find(fits);
  return points.map(({ k: [x, y, z], weight }) => ({
    k: [unround(x), unround(y), unround(z)],
    weight: n ? Math.round(weight * n) / n : weight,
  }));
}

/** A table that is printed again replaces the earlier one. */
async function parse(text: TextReader): Promise<Cp2kTables> {
  const tables: Cp2kTables = { points: [], cells: [] };
  const put = <T>(table: T[], number: number, row: T): void => {
    if (number === 1) table.length = 0;
    if (number !== table.push(row)) {
      throw text.fail(`row ${table.length} of the table is numbered ${number}`);
    }
  };
  let inImages = false;
  for (let line; (line = await text.readLine()) !== undefined;) {
    const fields = inImages || line.includes("BRILLOUIN|") ? splitFields(line) : [];
    if (/CSR\s+write\|.*periodic\s+images/i.test(line)) inImages = true;
    else if (fields[0] === "BRILLOUIN|" && fields.length === 6 && /^\d+$/.test(fields[1])) {
      const [number, weight, x, y, z] = fields.slice(1).map((field) => text.number(field));
      put(tables.points, number, { k: [x, y, z], weight });
    } else if (/^BRILLOUIN\| K-Point grid \d+ \d+ \d+$/i.test(fields.join(" "))) {
      tables.grid = [Number(fields[3]), Number(fields[4]), Number(fields[5])];
    } else if (inImages && fields.length === 4 && /^\d+$/.test(fields[0])) {
      const [number, x, y, z] = fields.map((field) => text.integer(field));
      put(tables.cells, number, [x, y, z]);
    } else if (fields.length > 0 && fields[0] !== "Number") inImages = false;
  }
  return { ...tables, points: exactPoints(tables) };
}

/** The tables of the output among these files that has the wanted one. */
export async function readCp2kTables(
  files: readonly ChunkSource[],
  wanted: "points" | "cells",
  options: ReadOptions,
): Promise<Cp2kTables | undefined> {
  let found: { name: string; tables: Cp2kTables } | undefined;
  for (
    const file of files.filter((file) =>
      /(^|\.)((std)?out(put)?|log|txt|o\d+)$/i.test(baseName(file))
    )
  ) {
    const tables = await readText(file, parse, options);
    if (tables[wanted].length === 0) continue;
    if (found && JSON.stringify(found.tables[wanted]) !== JSON.stringify(tables[wanted])) {
      throw new FormatError(
        file.name,
        `its table differs from that of ${found.name}, keep one run in the folder`,
      );
    }
    found = { name: file.name, tables };
  }
  return found?.tables;
}
