// Mutates valid files. Reading one must give sound matrices or a FormatError, and give it quickly.

import { checkCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";
import { gzipSync } from "fflate";
import { describeMatrix, FormatError, readMatrix, readSystem, type Source } from "../mod.ts";
import { operatorSets } from "../system/_layout.ts";
import { inPieces, named } from "./assertions.ts";
import { cscMembers, doubles, ints, join, npyFile, siestaFile, zipFile } from "./binary_files.ts";
import { COMPLEX, CRYSTAL, encode, FIXTURES, REAL } from "./fixtures.ts";
import { CELLS, inCell, range } from "./models.ts";
import { cp2kOutput, cp2kText, dftbDenseText, shiftsText, wannierText } from "./text_files.ts";

/** Files by name. Those of an archive are mutated before they are zipped, to get past its checksums. */
interface Seed {
  readonly name: string;
  readonly files: Record<string, string | Uint8Array>;
  readonly zipped?: boolean;
}

const WORDS = [0, -1, 1, 2, 3, 4, 16, 255, 65536, 4e6, 1e8, 1e9, 2 ** 31 - 1, -(2 ** 31)];
const TOKENS = [
  ...WORDS.map(String),
  "1e12",
  "1e999",
  "1e-400",
  "NaN",
  "-inf",
  "****",
  "0.5",
  "1,5",
  "999999*0",
  "",
  "\n",
  "#",
  "(",
  "-",
  ".",
];
/** The most that reading a file of a few kilobytes may allocate: the limit on empty rows, a few times. */
const MAX_GROWTH = 200e6;

function sparseSeed(format: string, shape: number[], indices: Record<string, number[]>): Seed {
  const data = doubles(...range(shape.reduce((a, b) => a * b)));
  const files = {
    "format.npy": npyFile("|S3", [], encode(format)),
    "data.npy": npyFile("<f8", shape, data),
  };
  const integers = Object.entries({ shape: [4, 4], ...indices })
    .map(([name, values]) => [`${name}.npy`, npyFile("<i4", [values.length], ints(...values))]);
  return {
    name: `npz, ${format} members`,
    zipped: true,
    files: { ...files, ...Object.fromEntries(integers) },
  };
}

const images = CELLS.map((
  cell,
  m,
) => [`a-KS_SPIN_1_R_${m + 1}-1_0.csr`, cp2kText(inCell(CRYSTAL, cell))]);
const points = [1, 2].map((k) => [`a-KS_SPIN_1_K_${k}-1_0.csr`, cp2kText(COMPLEX)]);
const SEEDS: readonly Seed[] = [
  ...FIXTURES.map(({ name, content }) => ({ name, files: { input: content } })),
  {
    name: "mtx, array",
    files: { input: "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n" },
  },
  {
    name: "siesta-hsx, spinor",
    files: { input: siestaFile("hsx1", range(8).map(() => CRYSTAL), CRYSTAL) },
  },
  { name: "dftb-dense, k-points", files: { input: dftbDenseText([COMPLEX, REAL], 4) } },
  { name: "npz, csc members", zipped: true, files: cscMembers(COMPLEX, 4) },
  sparseSeed("coo", [3], { row: [0, 3, 1], col: [2, 3, 0] }),
  sparseSeed("bsr", [2, 2, 2], { indptr: [0, 1, 2], indices: [1, 0] }),
  sparseSeed("dia", [2, 4], { offsets: [-1, 2] }),
  {
    name: "wannier90, shifts",
    files: { "a_hr.dat": wannierText(CRYSTAL, 3), "a_wsvec.dat": shiftsText(3) },
  },
  { name: "cp2k, images", files: { "a.out": cp2kOutput(CELLS), ...Object.fromEntries(images) } },
  {
    name: "cp2k, k-points",
    files: {
      "a.out": cp2kOutput([], [[0.5, 0, 0, 0], [0.5, 0.5, 0, 0]]),
      ...Object.fromEntries(points),
    },
  },
];

function mutate(content: string | Uint8Array, below: (n: number) => number): string | Uint8Array {
  // Half of the changes go near the start, where the sizes are.
  const place = (length: number): number => below(below(2) ? length : Math.min(length, 160));
  if (typeof content === "string" && below(4) > 0) {
    const parts = content.split(below(3) ? /(?<=\s)/ : /(?<=\n)/),
      at = place(4 * parts.length) >> 2;
    const token = TOKENS[below(TOKENS.length)], part = parts[at];
    parts[at] = [
      part.replace(/\S+/, token),
      part.replace(/\d+/, token),
      part + part,
      "",
      parts[below(parts.length)],
    ][below(5)];
    return parts.join("");
  }
  const bytes = encode(content).slice(), at = place(bytes.length), head = bytes.subarray(0, at);
  const word = ints(WORDS[below(WORDS.length)]), aligned = at & ~3;
  switch (below(8)) {
    case 0:
      return head;
    case 1:
      return join(head, bytes.subarray(at + 1 + below(16)));
    case 2:
      return join(head, encode(TOKENS[below(TOKENS.length)]), bytes.subarray(at));
    case 3:
    case 4:
      bytes[at] ^= 1 << below(8);
      return bytes;
    default:
      return join(bytes.subarray(0, aligned), word, bytes.subarray(aligned + 4));
  }
}

async function readAndCheck(sources: Source[], call: number): Promise<void> {
  const options = { weights: "equal", triangle: "keep" } as const;
  if (sources.length === 1 && call === 0) return void await describeMatrix(sources[0], options);
  const sets = sources.length === 1 && call === 1
    ? [{ hamiltonians: [(await readMatrix(sources[0])).matrix] }]
    : operatorSets(
      await readSystem({ hamiltonian: sources.length > 1 ? sources : sources[0] }, options),
    );
  for (
    const operator of sets.flatMap(({ hamiltonians, overlap }) =>
      [...hamiltonians, overlap ?? []].flat()
    )
  ) {
    for (
      const matrix of "images" in operator
        ? operator.images.map((image) => image.matrix)
        : [operator]
    ) {
      checkCsr(matrix, "the result");
      if (!matrix.values.every(Number.isFinite)) throw new Error("A value is not finite");
    }
  }
}

/** Runs the case with this number. It throws unless the input is read or clearly refused. */
export async function fuzzCase(number: number): Promise<"read" | "refused"> {
  const random = seededRandom(number), seed = SEEDS[number % SEEDS.length];
  const below = (n: number): number => Math.floor((random() + 1) / 2 * n);
  const files = { ...seed.files }, names = Object.keys(files);
  for (let changes = 1 + below(3); changes > 0; changes--) {
    const name = names[below(2) ? below(names.length) : 0];
    files[name] = mutate(files[name], below);
  }
  const contents = seed.zipped
    ? { input: zipFile(files as Record<string, Uint8Array>, below(2) ? 0 : 6) }
    : files;
  const sources = Object.entries(contents).map(([name, content]) => {
    const way = below(8), packed = way < 2 ? gzipSync(encode(content), { mtime: 0 }) : content;
    if (way === 0) return named(mutate(packed, below), name);
    return way === 2 ? { ...inPieces(packed, 100 + below(900)), name } : named(packed, name);
  });

  const before = Deno.memoryUsage().external;
  try {
    const outcome = await readAndCheck(sources, below(4)).then(() => "read" as const, (error) => {
      if (error instanceof FormatError && !/undefined|\[object/.test(error.message)) {
        return "refused" as const;
      }
      throw error;
    });
    const growth = Deno.memoryUsage().external - before;
    if (growth > MAX_GROWTH) throw new Error(`${growth} bytes were allocated`);
    return outcome;
  } catch (cause) {
    throw new Error(`Fuzz case ${number} (${seed.name}) failed: ${cause}`, { cause });
  }
}
