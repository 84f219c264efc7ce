import { assertEquals, assertGreater, assertLess, assertThrows } from "@std/assert";
import { hasNativeKernels, loadKernels, type Scalar, scalarWidth } from "@fermikit/kernels";
import { seededRandom } from "@testing/random.ts";
import {
  type Block,
  BlockLayout,
  BlockMatrix,
  multiply,
  type MultiplyOptions,
  multiplyVector,
  norm,
  type Symmetry,
} from "../mod.ts";
import { chooseTiles } from "./_tiles.ts";

/** A matrix whose block row i has blocks in the columns that `columnsOf(i)` lists. */
function randomMatrix(
  sizes: number[],
  columnsOf: (i: number) => number[],
  kind: { scalar?: Scalar; symmetry?: Symmetry } = {},
): BlockMatrix {
  const random = seededRandom(sizes.length), width = scalarWidth(kind.scalar ?? "real");
  const blocks = sizes.flatMap((m, row) =>
    columnsOf(row).filter((j) => j >= 0 && j < sizes.length).map((column): Block => {
      return { row, column, values: new Float64Array(width * m * sizes[column]).map(random) };
    })
  );
  return BlockMatrix.fromBlocks(new BlockLayout(sizes), blocks, kind);
}

const band = (reach: number) => (i: number): number[] =>
  Array.from({ length: 2 * reach + 1 }, (_, k) => i - reach + k);

/** Freivalds' check: (A A) x = A (A x) for a random x. */
function assertSquares(A: BlockMatrix, options: MultiplyOptions): void {
  const x = new Float64Array(A.rows * scalarWidth(A.scalar)).map(seededRandom(1));
  const expected = multiplyVector(A, multiplyVector(A, x));
  const actual = multiplyVector(multiply(A, A, options), x);
  const error = actual.reduce((most, y, k) => Math.max(most, Math.abs(y - expected[k])), 0);
  assertLess(error, 1e-13 * norm(A, "infinity") ** 2);
}

for (const backend of ["wasm", "native"] as const) {
  const ignore = backend === "native" && !hasNativeKernels();

  Deno.test(`multiply() merges a filled band into tiles, and no scattered blocks (${backend})`, {
    ignore,
  }, () => {
    const sizes = Array.from({ length: 400 }, (_, i) => 1 + i % 3), kernels = loadKernels(backend);
    for (const scalar of ["real", "complex"] as const) {
      for (const symmetry of ["general", "hermitian"] as const) {
        const A = randomMatrix(sizes, band(50), { scalar, symmetry });
        assertGreater(chooseTiles(A, A, kernels)[0].rows.sizes[0], 12);
        assertSquares(A, { backend, symmetry });
      }
    }
    const scattered = randomMatrix(sizes, (i) => [i * 7 % 400, i * 151 % 400]);
    assertEquals(chooseTiles(scattered, scattered, kernels)[0].rows.sizes.length, 400);
    assertSquares(scattered, { backend });
  });

  Deno.test(`multiply() mixes tiny and large blocks (${backend})`, { ignore }, () => {
    for (const scalar of ["real", "complex"] as const) {
      assertSquares(randomMatrix([1, 131, 4, 23, 64, 13, 150, 5], band(3), { scalar }), {
        backend,
      });
    }
  });
}

Deno.test("multiply() is right when B does not fit the kernel's cache", () => {
  const count = 6000, sizes = Array(count).fill(12);
  assertSquares(randomMatrix(sizes, (i) => [i, i * 7 % count, i * 1777 % count]), {
    backend: "wasm",
  });
});

Deno.test("multiply() screens: it skips products that cannot matter", () => {
  // The term 1e-5 · 1e-5 in the second block of the square would show if it were added.
  const A = BlockMatrix.fromBlocks(new BlockLayout([1, 100]), [
    { row: 0, column: 0, values: [1] },
    { row: 0, column: 1, values: [1e-5, ...Array(99).fill(0)] },
    { row: 1, column: 0, values: [1e-5, ...Array(99).fill(0)] },
  ]);
  assertEquals(multiply(A, A).block(0, 0)![0], 1 + 1e-10);
  assertEquals(multiply(A, A, { threshold: 1e-9 }).block(0, 0)![0], 1);
});

Deno.test("multiply() reports progress, and stops on a signal without spoiling the next call", () => {
  const A = randomMatrix([4, 4, 4], band(1)), stages: string[] = [];
  assertThrows(
    () => multiply(A, A, { signal: AbortSignal.abort(new Error("stop")) }),
    Error,
    "stop",
  );
  assertSquares(A, { onProgress: ({ stage }) => stages.push(stage) });
  assertEquals(stages, ["multiply"]);
});
