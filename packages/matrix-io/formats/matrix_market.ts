// Matrix Market: a banner, comments, a size line, then triplets or dense columns.

import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { csrFromTriplets, type CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { FormatError, quote } from "../format_error.ts";
import { indexField, readTable } from "../text/_table.ts";
import type { TextReader } from "../text/text_reader.ts";
import type { ReadOptions } from "../types.ts";
import { countTriangles, fromDense, fromTriplets, type Shape, single } from "./_assemble.ts";
import { checkSize, type Header, type TextFormat } from "./_format.ts";

const BANNER = /^[\s"]*%+\s*matrixmarket\b/i;
const MIRRORS = {
  "general": undefined,
  "symmetric": "symmetric",
  "hermitian": "hermitian",
  "skew-symmetric": "antisymmetric",
} as const;

interface Body extends Shape {
  readonly field: string;
  readonly symmetry: keyof typeof MIRRORS;
  readonly entries: number;
}

export const matrixMarket: TextFormat = {
  name: "mtx",
  recognize: (lines) => lines.some((line) => BANNER.test(line)),

  async open(text, options) {
    let banner = await text.readLine();
    while (banner !== undefined && !BANNER.test(banner)) banner = await text.readLine();
    const words = (banner ?? "").replace(BANNER, "").toLowerCase().match(/[^\s;"]+/g) ?? [];
    const choose = <T extends string>(index: number, choices: readonly T[]): T => {
      if (choices.includes(words[index] as T)) return words[index] as T;
      const found = index < words.length ? `has ${quote(words[index])}` : "is truncated";
      throw text.fail(`the banner ${found} where it should say ${choices.join(" or ")}`);
    };
    choose(0, ["matrix"]);
    const dense = choose(1, ["coordinate", "array"]) === "array";
    const field = choose(2, ["real", "complex", "integer", "double", ...dense ? [] : ["pattern"]]);
    const symmetry = choose(3, Object.keys(MIRRORS) as Body["symmetry"][]);

    const sizes = (await text.readFields("%#"))?.map((word) => text.integer(word));
    if (!sizes) throw text.fail("the file is truncated, it ends before the size line");
    if (sizes.length !== (dense ? 2 : 3)) {
      throw text.fail(`expected the size line "rows columns${dense ? "" : " entries"}"`);
    }
    const [rows, columns, entries = rows * columns] = sizes;
    checkSize(text, rows, columns, entries);
    if (symmetry !== "general" && rows !== columns) {
      throw text.fail(`a ${symmetry} matrix must be square, not ${rows} × ${columns}`);
    }
    const scalar = field === "complex" ? "complex" : "real";
    const header: Header = { rows, columns, scalar, entries, symmetry, notes: [] };
    const body: Body = { rows, columns, scalar, entries, symmetry, field };
    return {
      header,
      read: async () =>
        single(
          await (dense ? readArray(text, body) : readCoordinates(text, body, header, options)),
        ),
    };
  },
};

async function readCoordinates(
  text: TextReader,
  body: Body,
  header: Header,
  options: ReadOptions,
): Promise<CsrMatrix> {
  const { rows, columns, scalar, field, symmetry, entries } = body;
  const { integers: [rowIndices, columnIndices], reals } = await readTable(text, {
    integers: [indexField("row", rows), indexField("column", columns)],
    reals: field === "pattern" ? 0 : scalarWidth(scalar),
    count: entries,
  });
  const values = field === "pattern" ? new Float64Array(entries).fill(1) : reals;
  const triplets = { rowIndices, columnIndices, values };
  const { upper, lower } = countTriangles(rowIndices, columnIndices);
  const bothSides = upper > 0 && lower > 0;
  const mirror = bothSides && options.triangle === "keep" ? undefined : MIRRORS[symmetry];
  const matrix = mirror
    ? csrFromTriplets({ rows, columns, scalar, ...triplets }, { mirror })
    : fromTriplets(body, triplets);

  if (matrix.rowStarts[rows] < entries + (mirror ? upper + lower : 0)) {
    if (mirror && bothSides) {
      throw new FormatError(
        text.name,
        `the banner says ${symmetry}, which stores one triangle, but entries appear in both, ` +
          `pass --triangle keep to take them as they are`,
      );
    }
    header.notes.push(`${text.name} lists some positions more than once; their values were added`);
  }
  return matrix;
}

async function readArray(text: TextReader, body: Body): Promise<CsrMatrix> {
  const { rows: n, columns, scalar, symmetry } = body, width = scalarWidth(scalar);
  // A skew-symmetric array should omit its diagonal, but SciPy once wrote it.
  const most = symmetry === "general" ? n * columns : n * (n + 1) / 2;
  const least = symmetry === "skew-symmetric" ? most - n : most;
  const stored = await text.readUpTo(most * width);
  if (stored.length !== most * width && stored.length !== least * width) {
    throw text.fail(
      `the file is truncated, it ends after ${stored.length} of ${least * width} numbers`,
    );
  }
  if (await text.peek() !== undefined) {
    throw text.fail(`more follows the ${most} values of a ${symmetry} ${n} × ${columns} array`);
  }
  if (symmetry === "general") return fromDense(body, stored, true);

  const skip = stored.length < most * width ? 1 : 0;
  const signs = symmetry === "skew-symmetric" ? [-1, -1] : [1, symmetry === "hermitian" ? -1 : 1];
  const values = largeArray(Float64Array, n * n * width);
  for (let j = 0, p = 0; j < n; j++) {
    for (let i = j + skip; i < n; i++) {
      for (let part = 0; part < width; part++, p++) {
        values[(j * n + i) * width + part] = signs[part] * stored[p];
        values[(i * n + j) * width + part] = stored[p];
      }
    }
  }
  return fromDense(body, values, false);
}
