// ABACUS H(R) and S(R): a header of one of two generations, then a CSR block for each R.

import { scalarWidth } from "@fermikit/kernels";
import { toComplexCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { MAX_ENTRIES, MAX_POINTS } from "../_limits.ts";
import { cellKey } from "../periodic/_images.ts";
import { atGamma } from "../system/_layout.ts";
import { CELL_FIELD, readIntegers } from "../text/_table.ts";
import type { TextReader } from "../text/text_reader.ts";
import type { CellImage, Layout, PeriodicMatrix } from "../types.ts";
import { convertEnergy } from "../units.ts";
import { checkStarts, fromCompressed } from "./_assemble.ts";
import { checkSize, type Header, type TextFormat } from "./_format.ts";

const ORDER =
  /Matrix\s+Dimension\s+of\s+\S+:\s*(\S+)|^\s*(\S+)\s*#\s*number\s+of\s+localized\s+basis/i;
const IMAGES = /Matrix\s+number\s+of\s+\S+:\s*(\S+)|^\s*(\S+)\s*#\s*number\s+of\s+Bravais/i;

/** The header of one step of the run. */
interface Step {
  readonly header: Header & { rows: number; images: number };
  /** Whether it is of the older generation, which writes no arrays for an empty block. */
  readonly older: boolean;
}

async function readStep(text: TextReader): Promise<Step> {
  const header: Header = { unit: "rydberg", notes: [] };
  let spins = 1, spinIndex = 1, older = false;
  for (let line: string | undefined = ""; !older && !/CSR\s+Format/i.test(line);) {
    line = await text.readLine();
    if (line === undefined) throw text.fail("the file is truncated within a header");
    const spaced = line.replace(/\s+/g, " ");
    const integer = (pattern: RegExp): number | undefined => {
      const match = pattern.exec(spaced);
      return match ? text.integer(match[1] ?? match[2]) : undefined;
    };
    header.rows = header.columns = integer(ORDER) ?? header.rows;
    header.images = integer(IMAGES) ?? header.images;
    spins = integer(/^\s*(\S+) ?# ?number of spin/i) ?? spins;
    spinIndex = integer(/^\s*(\S+) ?# ?spin index/i) ?? spinIndex;
    const named = /\b([HS])\(R\)/i.exec(spaced)?.[1].toUpperCase();
    if (named) header.role = named === "S" ? "overlap" : "hamiltonian";
    const fermi = /E_Fermi ?= ?(\S+) ?eV/i.exec(spaced)?.[1];
    if (fermi) header.fermiLevel = convertEnergy(text.number(fermi), { from: "ev", to: "rydberg" });
    if (/# ?representation:/i.test(spaced)) header.folded = true;
    older = /Matrix number of/i.test(spaced);
  }
  const { rows, images } = header;
  if (rows === undefined || images === undefined || images < 0 || images > MAX_POINTS) {
    throw text.fail("the header lacks a valid order or number of lattice vectors");
  }
  checkSize(text, rows, rows, 0);
  if (spins === 4) header.spin = "spinor";
  if (spins === 2 && header.role !== "overlap") {
    header.spin = "collinear";
    header.role = spinIndex === 1 ? "spin-up" : "spin-down";
  }
  return { header: { ...header, rows, images }, older };
}

async function readImages(text: TextReader, { header, older }: Step): Promise<PeriodicMatrix> {
  const size = header.rows, images: CellImage[] = [], seen = new Set<number>();
  for (let m = 0; m < header.images; m++) {
    const [x, y, z] = await readIntegers(text, 3, CELL_FIELD);
    const [entries] = await readIntegers(text, 1, {
      name: "entry count",
      min: 0,
      max: MAX_ENTRIES,
    });
    if (seen.has(cellKey(x, y, z))) {
      throw text.fail(`the lattice vector (${x}, ${y}, ${z}) appears twice`);
    }
    seen.add(cellKey(x, y, z));
    if (entries === 0 && older) continue;
    const scalar = await text.peek() === "(" ? "complex" : "real";
    if (scalar === "complex") text.separateAt("(,)");
    const values = await text.readNumbers(entries * scalarWidth(scalar), "values");
    const indices = await readIntegers(text, entries, { name: "column", min: 0, max: size - 1 });
    const starts = await readIntegers(text, size + 1, {
      name: "row pointer",
      min: 0,
      max: entries,
    });
    checkStarts(text, starts, entries);
    if (entries === 0) continue;
    const matrix = fromCompressed({ rows: size, columns: size, scalar }, {
      starts,
      indices,
      values,
      byColumn: false,
    });
    images.push({ cell: [x, y, z], matrix });
  }
  if (images.every(({ matrix }) => matrix.scalar === "real")) {
    return { size, scalar: "real", images };
  }
  return {
    size,
    scalar: "complex",
    images: images.map(({ cell, matrix }) => ({ cell, matrix: toComplexCsr(matrix) })),
  };
}

export const abacus: TextFormat = {
  name: "abacus",
  recognize: (lines) => lines.some((line) => ORDER.test(line)),

  async open(text) {
    const first = await readStep(text), { header } = first;
    const read = async (): Promise<Layout> => {
      let matrix = await readImages(text, first), steps = 1;
      for (let next; (next = await text.peek()) !== undefined; steps++) {
        if (/[\d(]/.test(next)) {
          throw text.fail(`more follows the ${header.images} blocks that the header counts`);
        }
        const step = await readStep(text);
        matrix = await readImages(text, step);
        Object.assign(header, step.header);
      }
      if (steps > 1) header.notes.push(`${text.name} holds ${steps} steps; the last was taken`);
      if (matrix.scalar === "complex" && header.spin === undefined) header.spin = "spinor";
      const model = { hamiltonians: [matrix] };
      return header.folded ? atGamma(model) : { kind: "periodic", ...model };
    };
    return { header, read };
  },
};
