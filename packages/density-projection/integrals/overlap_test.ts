import { assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import fc from "fast-check";
import { csrEntry, csrIdentity, transposeCsr } from "@fermikit/sparse-dbcsr-csr/csr";
import {
  buildBasis,
  crossOverlapMatrix,
  overlapMatrix,
  type Position,
  type Shell,
} from "../mod.ts";
import { assertMatricesClose, ERGO_BASIS, waterChain } from "../testing/fixtures.ts";
import { shellsOf } from "../testing/saved_density.ts";

/** A normalized shell of each angular momentum through h. */
function atomShells(position: Position, exponents: number[]): Shell[] {
  const coefficients = exponents.map((_, k) => 1 - 0.3 * k);
  const contractions = [0, 1, 2, 3, 4, 5].map((angularMomentum) => ({
    angularMomentum,
    exponents,
    coefficients,
  }));
  return buildBasis([{ atomicNumber: 1, position }], {
    name: "test",
    elements: new Map([[1, { contractions }]]),
  });
}

Deno.test("overlapMatrix() is the identity for the shells s to h of one atom", () => {
  assertMatricesClose([overlapMatrix(atomShells([1, 2, 3], [2.5, 0.4]))], [csrIdentity(36)], 1e-14);
});

Deno.test("crossOverlapMatrix() agrees with quadrature of the written-out functions", () => {
  type Angular = (x: number, y: number, z: number) => number;
  const root3 = Math.sqrt(3);
  const samples: [Pick<Shell, "angularMomentum" | "cartesian">, number, Angular][] = [
    [{ angularMomentum: 1 }, 0, (_, y) => y],
    [{ angularMomentum: 2 }, 2, (x, y, z) => (2 * z * z - x * x - y * y) / (2 * root3)],
    [{ angularMomentum: 2, cartesian: true }, 1, (_, y) => y * y],
    [{ angularMomentum: 2, cartesian: true }, 4, (x, _, z) => root3 * x * z],
    [{ angularMomentum: 3 }, 0, (x, y) => y * (3 * x * x - y * y) / (2 * Math.sqrt(6))],
    [{ angularMomentum: 4 }, 0, (x, y) => Math.sqrt(35 / 60) * x * y * (x * x - y * y)],
    [{ angularMomentum: 5 }, 5, (x, y, z) => {
      const r2 = x * x + y * y + z * z;
      return z * (63 * z ** 4 - 70 * z * z * r2 + 15 * r2 * r2) / (8 * Math.sqrt(15));
    }],
  ];
  const center: Position = [0.5, -0.7, 0.9], h = 0.3;
  samples.forEach(([form, m, left], k) => {
    const [otherForm, n, right] = samples[(k + 3) % samples.length];
    let sum = 0;
    for (let x = -6; x <= 6; x += h) {
      for (let y = -6; y <= 6; y += h) {
        for (let z = -6; z <= 6; z += h) {
          const [u, v, w] = [x - center[0], y - center[1], z - center[2]];
          sum += left(x, y, z) * right(u, v, w) *
            Math.exp(-0.9 * (x * x + y * y + z * z) - 0.6 * (u * u + v * v + w * w));
        }
      }
    }
    const R = crossOverlapMatrix(
      [{ ...form, center: [0, 0, 0], exponents: [0.9], coefficients: [1] }],
      [{ ...otherForm, center, exponents: [0.6], coefficients: [1] }],
    );
    assertAlmostEquals(csrEntry(R, m, n).re, sum * h ** 3, 1e-11);
  });
});

Deno.test("crossOverlapMatrix() screens out nothing above its threshold", () => {
  const exponent = fc.double({ min: -1.5, max: 3, noNaN: true }).map((power) => 10 ** power);
  const reach = fc.double({ min: 8, max: 50, noNaN: true });
  fc.assert(
    fc.property(exponent, exponent, reach, (a, b, decay) => {
      const distance = Math.sqrt(decay * (a + b) / (a * b));
      const [A, B] = [
        atomShells([-9, 0, 0], [a]),
        atomShells([0.6 * distance - 9, 0, -0.8 * distance], [b, 3 * b]),
      ];
      const exact = transposeCsr(crossOverlapMatrix(B, A, { threshold: 0 }));
      assertMatricesClose([crossOverlapMatrix(A, B, { threshold: 1e-9 })], [exact], 1e-9);
    }),
    { seed: 5, numRuns: 60 },
  );
});

Deno.test("overlapMatrix() has entries in proportion to the atoms", async () => {
  const [short, long] = await Promise.all(
    [30, 300].map((molecules) => shellsOf(waterChain(molecules), ERGO_BASIS)),
  );
  assertLess(overlapMatrix(long).values.length, 11 * overlapMatrix(short).values.length);
  assertMatricesClose(
    [overlapMatrix(short)],
    [crossOverlapMatrix(short, short, { threshold: 0 })],
    1e-13,
  );
  assertEquals(overlapMatrix([]).rows, 0);
});

Deno.test("overlapMatrix() refuses shells that it cannot integrate", () => {
  const [shell] = atomShells([0, 0, 0], [1]);
  const faults: Partial<Shell>[] = [
    { angularMomentum: 6 },
    { cartesian: true },
    { exponents: [-1] },
    { coefficients: [] },
    { center: [NaN, 0, 0] },
  ];
  for (const fault of faults) {
    assertThrows(() => overlapMatrix([{ ...shell, ...fault }]), RangeError, "shell 0");
  }
});
