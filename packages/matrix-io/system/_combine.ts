// Puts the files of H, its other spin and S together.

import { FormatError } from "../format_error.ts";
import type { FileFacts, Layout, Operators, ReadOptions, System } from "../types.ts";
import { type Contents, factsOf } from "./_contents.ts";
import { checkCp2kWhole } from "./_cp2k_whole.ts";
import { atGamma, couplesCells, operatorSets, shapeOf } from "./_layout.ts";
import { settleTriangles } from "./_triangle.ts";

/** The files of one problem. */
export interface Parts<T> {
  readonly hamiltonian: T;
  readonly overlap?: T;
  readonly spinDown?: T;
}

const KINDS = { "single": "one matrix", "periodic": "a periodic model", "k-points": "k-points" };
/** Programs whose orbitals overlap, and which write S to a file of its own. */
const SEPARATE_OVERLAP = /^(cp2k|abacus|dftb)/;

function checkRoles({ hamiltonian, overlap, spinDown }: Parts<Contents>): void {
  const refuse = (file: Contents, cause: string): never => {
    throw new FormatError(file.name, cause);
  };
  const channels = (file: Contents): number => operatorSets(file.layout)[0].hamiltonians.length;
  for (const file of spinDown ? [hamiltonian, spinDown] : [hamiltonian]) {
    if (file.header.role === "overlap") {
      refuse(file, "it holds an overlap and was given as a Hamiltonian, swap H and S");
    }
    if (spinDown && (channels(file) > 1 || file.header.spin === "spinor")) {
      refuse(file, "it holds both spins already, drop --spin-down");
    }
  }
  if (overlap && !overlap.header.hasOverlap && (overlap.header.role ?? "overlap") !== "overlap") {
    refuse(
      overlap,
      "it holds a Hamiltonian and was given as the overlap, check the order of the files",
    );
  }
  if (spinDown?.header.role === "spin-up") {
    refuse(spinDown, "it holds the first spin, pass the second as --spin-down");
  }
  if (!spinDown && hamiltonian.header.role?.startsWith("spin")) {
    refuse(
      hamiltonian,
      "it holds one of two spins, give their folder or pass the second as --spin-down",
    );
  }
}

function checkShapes(files: readonly Contents[]): number {
  const [size] = shapeOf(files[0].layout);
  for (const { name, layout } of files) {
    const [rows, columns] = shapeOf(layout);
    if (rows !== columns) {
      throw new FormatError(name, `the matrix is ${rows} × ${columns}, not square`);
    }
    if (rows !== size) {
      const cause = `its order is ${rows} but that of ${
        files[0].name
      } is ${size}, use files of one run`;
      throw new FormatError(name, cause);
    }
  }
  return size;
}

/** The layouts of the files, all of one kind. */
function commonLayouts(files: readonly Contents[]): Layout[] {
  const anySingle = files.some(({ layout }) => layout.kind === "single");
  const folded = files.some(({ header }) => header.folded);
  const layouts = files.map(({ layout }) =>
    layout.kind === "periodic" && anySingle && (folded || !couplesCells(layout))
      ? atGamma(layout)
      : layout
  );
  const describe = (layout: Layout): string =>
    (layout.kind === "k-points" ? `${layout.points.length} ` : "") + KINDS[layout.kind];
  layouts.forEach((layout, index) => {
    if (describe(layout) === describe(layouts[0])) return;
    const cause = `it holds ${describe(layout)} but ${files[0].name} holds ${describe(layouts[0])}`;
    throw new FormatError(files[index].name, `${cause}, use files of one run`);
  });
  return layouts;
}

/** The facts of the first file, completed by the others. */
function mergeFacts(files: readonly Contents[]): FileFacts {
  const [first, ...others] = files.map(factsOf);
  const notes = [...new Set(files.flatMap(({ header }) => header.notes))];
  const { electrons, atomOffsets } = Object.assign({}, ...others) as FileFacts;
  return {
    ...electrons !== undefined && { electrons },
    ...atomOffsets && { atomOffsets },
    ...first,
    notes,
  };
}

export function combine(parts: Parts<Contents>, options: ReadOptions): System {
  const { hamiltonian, overlap, spinDown } = parts;
  checkRoles(parts);
  checkCp2kWhole(hamiltonian, overlap);
  if (spinDown) {
    checkCp2kWhole(spinDown, overlap);
    const [up, down] = [hamiltonian.header.unit, spinDown.header.unit];
    if (up && down && up !== down) {
      throw new FormatError(spinDown.name, `it is in ${down} but ${hamiltonian.name} is in ${up}`);
    }
  }
  const files = [hamiltonian, spinDown, overlap].filter((file) => file !== undefined)
    .map((file) => settleTriangles(file, options, "refuse"));
  const size = checkShapes(files), layouts = commonLayouts(files), sets = layouts.map(operatorSets);

  const merged = sets[0].map((own, point): Operators<unknown> => {
    const given = overlap && sets[sets.length - 1][point];
    return {
      ...own,
      hamiltonians: [...own.hamiltonians, ...spinDown ? sets[1][point].hamiltonians : []],
      ...given && { overlap: given.overlap ?? given.hamiltonians[0] },
    };
  });
  const layout =
    (layouts[0].kind === "k-points" ? { kind: "k-points", points: merged } : merged[0]) as Layout;

  const facts = mergeFacts(files);
  if (!merged[0].overlap && SEPARATE_OVERLAP.test(facts.format)) {
    facts.notes.push(
      `No overlap was given for ${hamiltonian.name}, so S = I; the program that wrote it keeps S in a file of its own`,
    );
  }
  const spin = merged[0].hamiltonians.length > 1
    ? "collinear"
    : hamiltonian.header.spin ?? "paired";
  return { ...facts, ...layout, size, spin };
}
