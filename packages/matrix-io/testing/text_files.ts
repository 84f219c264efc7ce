// Text files as other programs lay them out, made without the package's writers.

import type { Triple } from "../types.ts";
import { byColumn, isComplex, valuesOf } from "./binary_files.ts";
import { CELLS, type Entry, entryAt, inCell, range } from "./models.ts";

const lines = (...rows: (string | readonly (string | number)[])[]): string =>
  rows.map((row) => `${typeof row === "string" ? row : row.join(" ")}\n`).join("");
const scientific = (value: number): string => value.toExponential(8);
const spelled = (entries: readonly Entry[], complex?: boolean): string[] =>
  valuesOf(entries, complex).map(scientific);

export function marketText(entries: readonly Entry[], size: number, symmetry = "general"): string {
  const complex = isComplex(entries);
  return lines(
    `%%MatrixMarket matrix coordinate ${complex ? "complex" : "real"} ${symmetry}`,
    "% a comment",
    [size, size, entries.length],
    ...entries.map((entry) => [entry.i + 1, entry.j + 1, ...spelled([entry], complex)]),
  );
}

export function pexsiText(entries: readonly Entry[], size: number, fourth = " 0"): string {
  const { pointers, rows, values } = byColumn(entries, size);
  return lines(
    `${size} ${size} ${entries.length}${fourth}`,
    pointers,
    rows,
    values.map(scientific),
  );
}

export function cp2kText(entries: readonly Entry[], complex = isComplex(entries)): string {
  return lines(
    ...entries.map((entry) =>
      [entry.i, entry.j].map((index) => `${index + 1}`.padStart(8)).join("") +
      spelled([entry], complex).map((value) => value.padStart(23)).join("")
    ),
  );
}

/** CP2K's main output, as far as its tables go. */
export function cp2kOutput(cells: readonly Triple[], points: readonly number[][] = []): string {
  return lines(
    " BRILLOUIN| Number           Weight            X              Y              Z",
    ...points.map((point, n) => [" BRILLOUIN|", n + 1, ...point.map((x) => x.toFixed(5))]),
    `\n KS CSR write|  ${cells.length} periodic images\n      Number    X      Y      Z`,
    ...cells.map((cell, n) => [n + 1, ...cell]),
    "\n Mulliken population analysis\n 1 2 3 4",
  );
}

/** H and S must have one pattern. */
export function cellText(H: readonly Entry[], S: readonly Entry[], size: number): string {
  const half = H.filter(({ cell: [x, y], i, j }) => (x || y || i - j) >= 0);
  const rows = half.map(({ cell, i, j, re }) =>
    [...cell, i, j, re, entryAt(S, i, j, cell).re].join("\t")
  );
  return lines("# a model", `# orbitals ${size}`, "# electrons 2.5", "# r1 r2 r3 i j h s", ...rows);
}

export function abacusText(
  entries: readonly Entry[],
  size: number,
  options: { matrix: "H" | "S"; newer?: boolean; spins?: number; spin?: number },
): string {
  const { matrix, newer, spins = 1, spin = 1 } = options, cells: Triple[] = [[2, 0, 0], ...CELLS];
  const header = newer
    ? lines(
      ` --- Ionic Step 1 ---\n # print ${matrix} matrix in real space ${matrix}(R)`,
      ` ${spins} # number of spin directions\n ${spin} # spin index, E_Fermi = 13.605693122994 eV`,
      ` ${size} # number of localized basis\n ${cells.length} # number of Bravais lattice vector R\n`,
      " none\n 5.4\n 1 0 0\n 0 1 0\n 0 0 1\n Si\n 1\n Direct\n 0 0 0\n\n #----#\n # CSR Format #\n #----#\n",
    )
    : lines(
      `STEP: 0\nMatrix Dimension of ${matrix}(R): ${size}\nMatrix number of ${matrix}(R): ${cells.length}`,
    );
  return header + cells.map((cell) => {
    const block = inCell(entries, cell),
      comment = (what: string) => newer ? [` # CSR ${what}`] : [];
    if (block.length === 0 && !newer) return lines([...cell, 0]);
    return lines(
      [...cell, block.length],
      ...comment("values"),
      block.map(({ re, im }) =>
        isComplex(entries) ? `(${scientific(re)},${scientific(im)})` : scientific(re)
      ),
      ...comment("column indices"),
      block.map(({ j }) => j),
      ...comment("row pointers"),
      range(size + 1).map((row) => block.filter(({ i }) => i < row).length),
    );
  }).join("");
}

/** On a 2 × 2 × 1 mesh, where each nonzero component of R doubles the degeneracy. */
export function wannierText(entries: readonly Entry[], size: number): string {
  const degeneracy = ([x, y]: Triple): number => (x ? 2 : 1) * (y ? 2 : 1);
  const rows = CELLS.flatMap((cell) =>
    range(size * size).map((p) => {
      const { i, j, re, im } = entryAt(entries, p % size, Math.floor(p / size), cell);
      return [
        ...cell,
        i + 1,
        j + 1,
        ...[re, im].map((value) => (value * degeneracy(cell)).toFixed(6)),
      ];
    })
  );
  return lines(
    " written on 1Jan2020 at 12:00:00",
    [size],
    [CELLS.length],
    CELLS.map(degeneracy),
    ...rows,
  );
}

/** Shares each entry at R = (±1, 0, 0) equally with R = (±3, 0, 0). */
export function shiftsText(size: number): string {
  const rows = CELLS.flatMap(([x, y, z]) =>
    range(size * size).flatMap((p) => {
      const shifts = x && !y ? [[0, 0, 0], [2 * x, 0, 0]] : [[0, 0, 0]];
      return [[x, y, z, Math.floor(p / size) + 1, p % size + 1], [shifts.length], ...shifts];
    })
  );
  return lines("## written on 1Jan2020 at 12:00:00 with use_ws_distance=.true.", ...rows);
}

export function dftbDenseText(points: readonly Entry[][], size: number): string {
  const complex = points.some(isComplex);
  const blocks = points.flatMap((entries, k) => [
    `#   IKPOINT\n ${k + 1}\n# MATRIX`,
    ...range(size).map((j) => spelled(range(size).map((i) => entryAt(entries, i, j)), complex)),
  ]);
  return lines(
    "#      REAL   NALLORB   NKPOINT",
    [complex ? "F" : "T", size, points.length],
    ...blocks,
  );
}

/** Three orbitals on two atoms. */
export function dftbSparseText(entries: readonly Entry[]): string {
  const atoms = [[0, 1], [2]];
  const blocks = [[0, 0], [0, 1], [1, 1]].flatMap(([a, b]) =>
    CELLS.flatMap((cell, m) => [
      "#    IATOM1    INEIGH   IATOM2F  ICELL(1)  ICELL(2)  ICELL(3)",
      [a + 1, (b - a) * CELLS.length + m, b + 1, ...cell],
      "# MATRIX",
      ...atoms[a].map((i) => spelled(atoms[b].map((j) => entryAt(entries, i, j, cell)))),
    ])
  );
  return lines(
    "#     NATOM",
    [2],
    "#     IATOM    NNEIGH      NORB",
    [1, 18, 2],
    [2, 9, 1],
    ...blocks,
  );
}
