// The files of one run. Their names tell their roles; their content still tells their format.

import type { ChunkSource } from "../../bytes/source.ts";
import { FormatError } from "../../format_error.ts";
import { applyShifts } from "../../formats/wannier90_shifts.ts";
import { readText } from "../../text/read_text.ts";
import type { ReadOptions } from "../../types.ts";
import type { Parts } from "../_combine.ts";
import { type Contents, readContents } from "../_contents.ts";
import { readCp2kFolder } from "./_cp2k_folder.ts";
import { baseName, folderOf } from "./_names.ts";

interface Naming extends Parts<RegExp> {
  /** Wannier90's shifts. */
  readonly shifts?: RegExp;
  /** Further components of H, without which the result would be wrong. */
  readonly unsupported?: RegExp;
  /** The endings of files that start with the name of their run. */
  readonly ofOneRun?: RegExp;
}

/** In order of preference, for a program that writes the same matrices in two forms. */
const NAMINGS: readonly Naming[] = [
  { hamiltonian: /\.TSHS$/i, ofOneRun: /\.(TSHS|HSX)$/i },
  { hamiltonian: /\.HSX$/i },
  {
    hamiltonian: /^hrs1(g\d+)?_nao\./,
    spinDown: /^hrs2(g\d+)?_nao\./,
    overlap: /^sr(s1)?(g\d+)?_nao\./,
  },
  {
    hamiltonian: /HR-sparse_SPIN0\.csr$/,
    spinDown: /HR-sparse_SPIN1\.csr$/,
    overlap: /SR(-sparse_SPIN0)?\.csr$/,
  },
  {
    hamiltonian: /^hamreal1\.dat$/,
    spinDown: /^hamreal2\.dat$/,
    overlap: /^overreal\.dat$/,
    unsupported: /^ham(imag|real3)/,
  },
  { hamiltonian: /^hamsqr1\.dat$/, spinDown: /^hamsqr2\.dat$/, overlap: /^oversqr\.dat$/ },
  { hamiltonian: /_hr\.dat$/, shifts: /_wsvec\.dat$/, ofOneRun: /_(hr|wsvec)\.dat$/ },
  { hamiltonian: /^(H|hamiltonian)\.\w+$/i, overlap: /^(S|overlap)\.\w+$/i },
];

async function withShifts(
  file: Contents,
  shifts: ChunkSource,
  options: ReadOptions,
): Promise<Contents> {
  if (file.format !== "wannier90" || file.layout.kind !== "periodic") return file;
  const [matrix] = file.layout.hamiltonians;
  const shifted = await readText(shifts, (text) => applyShifts(matrix, text), options);
  return { ...file, layout: { kind: "periodic", hamiltonians: [shifted] } };
}

export async function readFolder(
  files: readonly ChunkSource[],
  options: ReadOptions,
): Promise<Parts<Contents>> {
  const fail = (cause: string): Error => new FormatError(folderOf(files), cause);
  const cp2k = await readCp2kFolder(files, options);
  if (cp2k) return cp2k;
  const find = (pattern?: RegExp): ChunkSource | undefined => {
    const [first, second] = files.filter((file) => pattern?.test(baseName(file)));
    if (second) {
      throw fail(`it has both ${baseName(first)} and ${baseName(second)}, name the files to read`);
    }
    return first;
  };
  const naming = NAMINGS.find(({ hamiltonian }) => find(hamiltonian));
  if (!naming) {
    if (files.length === 1) return { hamiltonian: await readContents(files[0], options) };
    throw fail(
      "no file is named as CP2K, SIESTA, ABACUS, DFTB+ or Wannier90 name a Hamiltonian, name the files to read",
    );
  }
  const { ofOneRun } = naming, named = files.map(baseName).filter((name) => ofOneRun?.test(name));
  if (new Set(named.map((name) => name.replace(ofOneRun!, ""))).size > 1) {
    throw fail(`${named.join(" and ")} are of different runs, name the file to read`);
  }
  const extra = files.find((file) => naming.unsupported?.test(baseName(file)));
  if (extra) {
    throw fail(
      `${baseName(extra)} belongs to a two-component Hamiltonian of DFTB+, which is not supported`,
    );
  }

  const [overlap, spinDown, shifts] = [naming.overlap, naming.spinDown, naming.shifts].map(find);
  const hamiltonian = await readContents(find(naming.hamiltonian)!, options);
  // A format without a unit is of no one program, so its overlap may have any name.
  if (
    naming.overlap && !overlap && files.length > 1 && !hamiltonian.header.unit &&
    !hamiltonian.header.hasOverlap
  ) {
    hamiltonian.header.notes.push(
      `No file in ${folderOf(files)} is named S or overlap, so none was taken as the overlap`,
    );
  }
  return {
    hamiltonian: shifts ? await withShifts(hamiltonian, shifts, options) : hamiltonian,
    overlap: overlap && await readContents(overlap, options),
    spinDown: spinDown && await readContents(spinDown, options),
  };
}
