import type { Source } from "../bytes/source.ts";
import { countEntries } from "../periodic/_images.ts";
import type { Description, Layout, ReadOptions } from "../types.ts";
import { withOpened } from "./_contents.ts";
import { operatorSets, shapeOf } from "./_layout.ts";

/** What the matrices themselves tell. */
export function describeLayout(
  layout: Layout,
): Omit<Description, "format" | "notes" | "compressed"> {
  const [rows, columns] = shapeOf(layout),
    [{ hamiltonians: [first], overlap }] = operatorSets(layout);
  return {
    ...{ rows, columns, scalar: first.scalar, hasOverlap: overlap !== undefined },
    ..."images" in first
      ? { entries: countEntries(first), images: first.images.length }
      : { entries: first.columnIndices.length },
    ...layout.kind === "k-points" && { kPoints: layout.points.length },
  };
}

/**
 * The format, sizes and facts of a file. Only the header is read, unless the format has none or it
 * lacks the sizes; so a file that can be described may still be damaged further on.
 *
 * @example
 * ```ts
 * import { describeMatrix } from "@fermikit/matrix-io";
 * import { assertEquals } from "@std/assert";
 *
 * const header = "%%MatrixMarket matrix coordinate complex hermitian\n500 500 9000\n";
 * const { format, rows, scalar } = await describeMatrix(new Blob([header]));
 * assertEquals([format, rows, scalar], ["mtx", 500, "complex"]);
 * ```
 */
export function describeMatrix(source: Source, options: ReadOptions = {}): Promise<Description> {
  return withOpened(source, options, async ({ format, compressed, header, read }) => {
    const measured = header.rows === undefined ? describeLayout(await read()) : {};
    const { role: _role, folded: _folded, ...declared } = header;
    return { format, compressed, ...measured, ...declared } as Description;
  });
}
