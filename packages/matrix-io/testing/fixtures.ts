// One or more valid files of every format, each with the matrices it holds.

import type { FormatName } from "../types.ts";
import * as binary from "./binary_files.ts";
import { CELLS, type Entry, HOME, model } from "./models.ts";
import * as text from "./text_files.ts";

export interface Fixture {
  readonly name: string;
  readonly format: FormatName;
  readonly content: string | Uint8Array;
  readonly hamiltonians: Entry[][];
  readonly overlap?: Entry[];
}

export const REAL: Entry[] = model(1, { size: 4 });
export const COMPLEX: Entry[] = model(2, { size: 4, complex: true });
export const CRYSTAL: Entry[] = model(3, { size: 3, cells: CELLS });
export const CRYSTAL_DOWN: Entry[] = model(4, { size: 3, cells: CELLS });
export const CRYSTAL_COMPLEX: Entry[] = model(5, { size: 4, cells: CELLS, complex: true });

export function scaled(entries: readonly Entry[], factor: number): Entry[] {
  return entries.map((entry) => ({ ...entry, re: factor * entry.re, im: factor * entry.im }));
}

export const lower = (entries: readonly Entry[]): Entry[] => entries.filter(({ i, j }) => i >= j);
export const upper = (entries: readonly Entry[]): Entry[] => entries.filter(({ i, j }) => i <= j);

export function encode(content: string | Uint8Array): Uint8Array {
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}

function make(): Fixture[] {
  const all: Fixture[] = [];
  const add = (
    format: FormatName,
    kind: string,
    content: Fixture["content"],
    hamiltonians: Entry[][],
    overlap?: Entry[],
  ) => all.push({ name: `${format}, ${kind}`, format, content, hamiltonians, overlap });

  for (const [kind, A] of [["real", REAL], ["complex", COMPLEX]] as const) {
    add("mtx", kind, text.marketText(A.toReversed(), 4), [A]);
    add("mtx", `${kind} Hermitian`, text.marketText(lower(A), 4, "hermitian"), [A]);
    add("elsi", kind, binary.elsiFile(A, 4), [A]);
    add("elsi", `${kind} with short words`, binary.elsiFile(A, 4, binary.ints), [A]);
    add("pexsi-text", kind, text.pexsiText(A, 4), [A]);
    add("pexsi", kind, binary.pexsiFile(A, 4), [A]);
    add("cp2k", kind, text.cp2kText(A), [A]);
    add("cp2k", `${kind} upper`, text.cp2kText(upper(A)), [A]);
    add("cp2k-binary", kind, binary.cp2kRecords(A), [A]);
    add("npy", kind, binary.denseNpy(A, 4), [A]);
    add("npy", `${kind} in Fortran order`, binary.denseNpy(A, 4, true), [A]);
    add("npz", kind, binary.zipFile(binary.cscMembers(A, 4), A === REAL ? 0 : 6), [A]);
    add("dftb-dense", kind, text.dftbDenseText([A], 4), [A]);
  }
  const down = scaled(REAL, -2), S = scaled(CRYSTAL, 0.5);
  add("cp2k-binary", "single precision", binary.cp2kRecords(upper(REAL), binary.floats), [REAL]);
  const secondSpin = binary.valuesOf(down).join(" ");
  add("pexsi-text", "two spins", `${text.pexsiText(REAL, 4, "")}${secondSpin}\n`, [REAL, down]);
  const dense = { "H.npy": binary.denseNpy(COMPLEX, 4), "S.npy": binary.denseNpy(REAL, 4) };
  add("npz", "dense H and S", binary.zipFile(dense), [COMPLEX], REAL);

  add("cell", "3 × 3 images", text.cellText(CRYSTAL, S, 3), [CRYSTAL], S);
  add("dftb-sparse", "periodic", text.dftbSparseText(CRYSTAL), [CRYSTAL]);
  add("wannier90", "complex", text.wannierText(CRYSTAL_COMPLEX, 4), [CRYSTAL_COMPLEX]);
  for (const newer of [false, true]) {
    const age = newer ? "newer" : "older";
    add("abacus", age, text.abacusText(CRYSTAL, 3, { matrix: "H", newer }), [CRYSTAL]);
    const spinor = text.abacusText(CRYSTAL_COMPLEX, 4, { matrix: "H", newer, spins: 4 });
    add("abacus", `${age} spinor`, spinor, [CRYSTAL_COMPLEX]);
  }
  for (const version of ["hsx0", "hsx1", "hsx2", "tshs"] as const) {
    const H = version === "hsx1" ? [CRYSTAL] : [CRYSTAL, CRYSTAL_DOWN];
    add(
      version === "tshs" ? "siesta-tshs" : "siesta-hsx",
      version,
      binary.siestaFile(version, H, S),
      H,
      S,
    );
  }
  const molecule = model(6, { size: 3 });
  add("siesta-hsx", "hsx0 at Γ", binary.siestaFile("hsx0", [molecule], molecule, [HOME]), [
    molecule,
  ], molecule);
  return all;
}

export const FIXTURES: readonly Fixture[] = make();

/** The first fixture of each format. */
export const ONE_OF_EACH: readonly Fixture[] = FIXTURES.filter((fixture) =>
  fixture === FIXTURES.find(({ format }) => format === fixture.format)
);
