import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { ChunkSource } from "../bytes/source.ts";
import { FormatError } from "../format_error.ts";
import { describeLayout, describeMatrix } from "../system/describe_matrix.ts";
import { factsOf, withOpened } from "../system/_contents.ts";
import { type MatrixFile, readMatrix, type ReadMatrixOptions } from "../system/read_matrix.ts";
import { readSystem } from "../system/read_system.ts";
import type { Description, ReadOptions, System } from "../types.ts";
import { openFile, reading, statOf } from "./open_file.ts";

/** The paths of one problem. */
export interface SystemPaths {
  /** The Hamiltonian's file, or a folder that holds one run. */
  readonly hamiltonian: string;
  /** The overlap, if it is not the identity or in the Hamiltonian's file. */
  readonly overlap?: string;
  /** The Hamiltonian of the second collinear spin. */
  readonly spinDown?: string;
}

function filesIn(folder: string): string[] {
  const paths = reading(folder, () => readdirSync(folder)).sort().map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  if (paths.length === 0) throw new FormatError(folder, "the folder has no files");
  return paths;
}

/** The path beside `path` whose name differs by this replacement, gzipped or not, if it exists. */
function sibling(path: string, pattern: RegExp, replacement: string): string | undefined {
  const name = basename(path).replace(/\.gz$/, "");
  if (!pattern.test(name)) return undefined;
  const other = join(dirname(path), name.replace(pattern, replacement));
  return [other, `${other}.gz`].find((candidate) => existsSync(candidate));
}

/** The second spin's file, if this one says that it holds the first of two. */
async function secondSpin(path: string, options: ReadOptions): Promise<string | undefined> {
  const other = sibling(path, /^hrs1/, "hrs2");
  const isUp = other && await withOpened(openFile(path), options, ({ header }) => {
    return Promise.resolve(header.role === "spin-up");
  });
  return isUp ? other : undefined;
}

/** The k-point or cell image of a file of CP2K, such as "K_2". Only its name tells. */
function pointOf(path = ""): string | undefined {
  return /S_SPIN_[12]_([KR]_\d+)/.exec(basename(path))?.[1];
}

function checkSamePoint({ hamiltonian, overlap, spinDown }: SystemPaths): void {
  const own = pointOf(hamiltonian);
  for (const path of [overlap, spinDown]) {
    const other = pointOf(path);
    if (!own || !other || other === own) continue;
    const cause = `it belongs to ${other} but ${hamiltonian} to ${own}, give their folder instead`;
    throw new FormatError(path!, cause);
  }
}

/**
 * Reads a Hamiltonian with its overlap from files, or from a folder that holds one run of CP2K,
 * SIESTA, ABACUS, DFTB+ or Wannier90. Wannier90's `_wsvec.dat` and ABACUS's second spin are found
 * beside the file that is named.
 *
 * @returns The system, with the `paths` of all files that belong to the input.
 * @throws {FormatError} If a file is missing, damaged, ambiguous or at odds with another.
 */
export async function readSystemFiles(
  paths: SystemPaths,
  options: ReadOptions = {},
): Promise<System & { paths: string[] }> {
  checkSamePoint(paths);
  const used = new Set<string>();
  const open = (path: string): ChunkSource => {
    const file = openFile(path);
    return { ...file, chunks: (start, end) => (used.add(path), file.chunks(start, end)) };
  };
  const path = paths.hamiltonian, isFolder = statOf(path).isDirectory();
  const shifts = isFolder ? undefined : sibling(path, /_hr\.dat$/, "_wsvec.dat");
  const found = isFolder || paths.spinDown ? undefined : await secondSpin(path, options);
  const spinDown = paths.spinDown ?? found;
  const system = await readSystem({
    hamiltonian: isFolder
      ? filesIn(path).map(open)
      : shifts
      ? [path, shifts].map(open)
      : open(path),
    overlap: paths.overlap === undefined ? undefined : open(paths.overlap),
    spinDown: spinDown === undefined ? undefined : open(spinDown),
  }, options);
  if (found) system.notes.push(`${path} holds one of two spins; the other was read from ${found}`);
  const unread = !isFolder && system.spin === "paired" &&
    (sibling(path, /KS_SPIN_1/, "KS_SPIN_2") ?? sibling(path, /(ham(?:sqr|real))1/, "$12") ??
      sibling(path, /(HR-sparse_SPIN)0/, "$11"));
  if (unread) {
    system.notes.push(
      `${unread} was not read; if it is this run's second spin, pass it as --spin-down`,
    );
  }
  if (!isFolder && pointOf(path)) {
    system.notes.push(`${path} holds one k-point or cell image; for the crystal, give its folder`);
  }
  if (system.format === "wannier90" && ![...used].some((file) => file.includes("_wsvec.dat"))) {
    system.notes.push(
      `No _wsvec.dat was found for ${path}; if Wannier90 wrote one, the bands are off without it`,
    );
  }
  return { ...system, paths: [...used] };
}

/**
 * Reads one matrix from a file of any format. A periodic model is taken at Γ.
 *
 * @throws {FormatError} If the file is missing, damaged, ambiguous or beyond a limit.
 */
export async function readMatrixFile(
  path: string,
  options: ReadMatrixOptions = {},
): Promise<MatrixFile> {
  return await readMatrix(openFile(path), options);
}

/** The format, sizes and facts of a file, from its header; or of a folder, which is read whole. */
export async function describeFile(path: string, options: ReadOptions = {}): Promise<Description> {
  if (!statOf(path).isDirectory()) return await describeMatrix(openFile(path), options);
  const system = await readSystemFiles({ hamiltonian: path }, { weights: "equal", ...options });
  const compressed = system.paths.some((file) => file.endsWith(".gz"));
  const facts = factsOf({ format: system.format, header: system });
  return { ...facts, ...describeLayout(system), spin: system.spin, compressed };
}
