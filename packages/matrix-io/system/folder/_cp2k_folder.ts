// CP2K writes one file for each matrix, spin, and k-point or cell image.

import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { ChunkSource } from "../../bytes/source.ts";
import { withBytes } from "../../bytes/with_bytes.ts";
import { FormatError } from "../../format_error.ts";
import { countTriangles, expandStarts } from "../../formats/_assemble.ts";
import type { Failing } from "../../formats/_format.ts";
import { weightsOf } from "../../formats/_weights.ts";
import { forEachEntry, ImageBuilder } from "../../periodic/_images.ts";
import type { CellImage, Layout, PeriodicMatrix, ReadOptions, WeightedPoint } from "../../types.ts";
import { combine, type Parts } from "../_combine.ts";
import { type Contents, readContents } from "../_contents.ts";
import { readCp2kTables } from "./_cp2k_output.ts";
import { baseName, folderOf } from "./_names.ts";

const NAME = /^(.*-)?(KS|S)_SPIN_([12])(?:_([KR])_(\d+))?(.*)\.csr$/;

interface Run extends Failing {
  readonly files: readonly ChunkSource[];
  readonly options: ReadOptions;
  /** The files of each k-point or image, in order. */
  readonly sets: Parts<ChunkSource>[];
}

async function readParts(set: Parts<ChunkSource>, options: ReadOptions): Promise<Parts<Contents>> {
  return {
    hamiltonian: await readContents(set.hamiltonian, options),
    overlap: set.overlap && await readContents(set.overlap, options),
    spinDown: set.spinDown && await readContents(set.spinDown, options),
  };
}

function areConjugate(A: CsrMatrix, B: CsrMatrix): boolean {
  return A.scalar === "complex" && A.values.length === B.values.length &&
    A.values.every((value, p) => Math.abs(value - (p % 2 ? -1 : 1) * B.values[p]) < 1e-6);
}

/** CP2K writes both k and −k only with FULL_GRID, and then every point has the same weight. */
function isFullGrid(points: readonly WeightedPoint[]): boolean {
  const H = points.map(({ hamiltonians }) => hamiltonians[0]);
  return H.every((A) => H.some((B) => areConjugate(A, B))) && H.some((A) => !areConjugate(A, A));
}

async function readPoints(run: Run): Promise<Contents> {
  const { sets, options } = run, points: WeightedPoint[] = [], notes: string[] = [];
  const table = (await readCp2kTables(run.files, "points", options))?.points;
  if (table && table.length !== sets.length) {
    throw run.fail(
      `CP2K's output lists ${table.length} k-points but there are files for ${sets.length}`,
    );
  }
  let first: Contents | undefined, size = 0;
  for (const set of sets) {
    const parts = await readParts(set, options), system = combine(parts, options);
    first ??= parts.hamiltonian;
    size ||= system.size;
    if (system.kind !== "single" || system.size !== size) {
      throw new FormatError(
        set.hamiltonian.name,
        `it is not a matrix of order ${size} like ${first.name}`,
      );
    }
    points.push({ weight: 1, hamiltonians: system.hamiltonians, overlap: system.overlap });
  }
  let given = options.weights ?? table?.map(({ weight }) => weight);
  if (!given && isFullGrid(points)) {
    given = "equal";
    notes.push(
      `The ${points.length} k-points come in pairs k and −k, as on a full grid, and were given equal weights`,
    );
  }
  weightsOf(run, points.length, given, "put CP2K's output (*.out) in the folder").forEach(
    (weight, index) => {
      Object.assign(points[index], { weight }, table && { k: table[index].k });
    },
  );
  return { ...first!, header: { unit: "hartree", notes }, layout: { kind: "k-points", points } };
}

/** If the files hold upper triangles, the lower one of M(R) is the transposed upper one of M(−R). */
function joinImages(run: Run, images: readonly CellImage[], size: number): PeriodicMatrix {
  const mirror = run.options.triangle !== "keep" &&
    images.every(({ matrix }) =>
      countTriangles(expandStarts(matrix.rowStarts), matrix.columnIndices).lower === 0
    );
  const scalar = images.some(({ matrix }) => matrix.scalar === "complex") ? "complex" : "real";
  const builder = new ImageBuilder({ size, scalar }, run);
  for (const image of images) {
    const [x, y, z] = image.cell,
      own = builder.image(x, y, z),
      opposite = builder.image(-x, -y, -z);
    forEachEntry(image, (i, j, re, im) => {
      builder.add(own, i, j, re, im);
      if (mirror && i !== j) builder.add(opposite, j, i, re, -im);
    });
  }
  return builder.finish();
}

function readUnlessEmpty(file: ChunkSource, options: ReadOptions): Promise<Contents | undefined> {
  return withBytes(file, async (bytes) => {
    if (!await bytes.fill(1)) return undefined;
    return await readContents(
      { name: file.name, size: bytes.size, chunks: () => bytes.rest() },
      options,
    );
  });
}

async function readImages(run: Run): Promise<Contents> {
  const { sets, options } = run, tables = await readCp2kTables(run.files, "cells", options);
  if (!tables) {
    throw run.fail(
      "only CP2K's output says which cell image each file is for, put it in the folder as *.out",
    );
  }
  const { cells, points, grid } = tables;
  if (cells.length !== sets.length) {
    throw run.fail(
      `CP2K's output lists ${cells.length} cell images but there are files for ${sets.length}`,
    );
  }
  const images: Record<keyof Parts<unknown>, CellImage[]> = {
    hamiltonian: [],
    spinDown: [],
    overlap: [],
  };
  let first: Contents | undefined, size = 0;
  for (const [index, set] of sets.entries()) {
    for (const role of ["hamiltonian", "spinDown", "overlap"] as const) {
      // A threshold can leave the file of a far image empty.
      const file = set[role] && await readUnlessEmpty(set[role], options);
      if (!file) continue;
      if (file.layout.kind !== "single") throw new FormatError(file.name, "it is not one matrix");
      const [matrix] = file.layout.hamiltonians;
      images[role].push({ cell: cells[index], matrix });
      size = Math.max(size, matrix.rows, matrix.columns);
      first ??= file;
    }
  }
  if (!first) throw run.fail("all of its .csr files are empty");
  const join = (role: keyof typeof images) => sets[0][role] && joinImages(run, images[role], size);
  const hamiltonians = [join("hamiltonian"), join("spinDown")].filter((matrix) =>
    matrix !== undefined
  );
  const layout: Layout = { kind: "periodic", hamiltonians, overlap: join("overlap") };
  const kmesh = points.some(({ k }) => k.every((x) => x === 0)) ? grid : undefined;
  return { ...first, header: { unit: "hartree", kmesh, notes: [] }, layout };
}

/** The run of CP2K among these files, or undefined if there is none. */
export async function readCp2kFolder(
  files: readonly ChunkSource[],
  options: ReadOptions,
): Promise<Parts<Contents> | undefined> {
  const fail = (cause: string): Error => new FormatError(folderOf(files), cause);
  const named = files.flatMap((file) => {
    const [name, project = "", matrix, spin, kind = "", number = "1", step] =
      NAME.exec(baseName(file)) ?? [];
    const role = matrix === "S" ? "overlap" : spin === "1" ? "hamiltonian" : "spinDown";
    const run = `${project} ${kind} ${step}`;
    return name && !(matrix === "S" && spin === "2")
      ? [{ file, name, role, kind, run, number: Number(number) }]
      : [];
  });
  const model = named.find(({ role }) => role === "hamiltonian");
  if (!model) return undefined;
  const stray = named.find(({ run }) => run !== model.run);
  if (stray) {
    throw fail(
      `${model.name} and ${stray.name} are of different runs or steps, keep one in the folder`,
    );
  }

  const byPlace = new Map(named.map(({ file, role, number }) => [`${role} ${number}`, file]));
  if (byPlace.size < named.length) {
    throw fail("some .csr files are there twice, gzipped and plain, keep one of each");
  }
  const roles = new Set(named.map(({ role }) => role)), sets: Parts<ChunkSource>[] = [];
  const count = named.reduce((most, { number }) => Math.max(most, number), 1);
  for (let number = 1; number <= count; number++) {
    const [hamiltonian, spinDown, overlap] = ["hamiltonian", "spinDown", "overlap"].map((role) => {
      const file = byPlace.get(`${role} ${number}`);
      if (file || !roles.has(role)) return file;
      const prefix = role === "overlap"
        ? "S_SPIN_1"
        : role === "spinDown"
        ? "KS_SPIN_2"
        : "KS_SPIN_1";
      throw fail(`the file ${prefix}_${model.kind}_${number} is missing`);
    });
    sets.push({ hamiltonian: hamiltonian!, spinDown, overlap });
  }
  if (model.kind === "") return await readParts(sets[0], options);
  return {
    hamiltonian: await (model.kind === "K" ? readPoints : readImages)({
      files,
      options,
      sets,
      fail,
    }),
  };
}
