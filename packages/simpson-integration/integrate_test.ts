import { serialCommunicator } from "@fermikit/blacs-grid";
import type { Complex } from "@fermikit/kernels";
import { assert, assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import { onWorkers } from "@testing/ranks.ts";
import fc from "fast-check";
import { arc, circle, integrate, IntegrationError, joinContours, line } from "./mod.ts";
import { pole, residueMatrix } from "./testing/checks.ts";

const real = (f: (x: number) => number) => (z: Complex): Complex => ({ re: f(z.re), im: 0 });
const lorentzian = (center: number, width: number) => (x: number): number =>
  width / Math.PI / ((x - center) ** 2 + width ** 2);
const lorentzianArea = (center: number, width: number): number =>
  (Math.atan((1 - center) / width) + Math.atan((1 + center) / width)) / Math.PI;
const uniform = (low: number, high: number) =>
  fc.noBias(fc.nat(1e6)).map((k) => low + (high - low) * (k + 0.37) / 1_000_001);

function assertHonest(actual: number, estimate: number, tolerance: number): void {
  assert(estimate <= tolerance && actual <= tolerance, `error ${actual}, tolerance ${tolerance}`);
  assert(actual <= 2 * estimate + 1e-13, `error ${actual}, estimate ${estimate}`);
}

Deno.test("integrate() finds residues on closed paths, with an honest error estimate", () => {
  const corners = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]].map(([re, im]) => ({ re, im }));
  const square = joinContours(corners.slice(1).map((corner, k) => line(corners[k], corner)));
  const halfDisk = joinContours([arc(-1, 1, { clockwise: true }), line(1, -1)]);
  const place = uniform(-1.5, 1.5);
  const property = fc.property(place, place, uniform(3, 11), (re, im, digits) => {
    const inCircle = Math.hypot(re, im) < 1, tolerance = 10 ** -digits;
    const windings = [
      [circle(0, 1), +inCircle],
      [square, +(Math.abs(re) < 1 && Math.abs(im) < 1)],
      [halfDisk, -(inCircle && im > 0)],
    ] as const;
    for (const [contour, winding] of windings) {
      const { value, error } = integrate((z) => pole(z, { re, im }), contour, { tolerance });
      assertHonest(Math.hypot(value.re, value.im - 2 * Math.PI * winding), error, tolerance);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

Deno.test("integrate() finds narrow Lorentzians, with an honest error estimate", () => {
  const property = fc.property(
    uniform(-1, 1),
    uniform(0, 4),
    uniform(5, 11),
    (x, sharp, digits) => {
      const width = 10 ** -sharp, tolerance = 10 ** -digits;
      const { value, error } = integrate(real(lorentzian(x, width)), line(-1, 1), { tolerance });
      assertHonest(Math.abs(value.re - lorentzianArea(x, width)), error, tolerance);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 300 });
});

Deno.test("integrate() sees waves whose period divides the step of its nodes", () => {
  const tolerance = 1e-5;
  for (
    const rate of [
      32 * Math.PI,
      64 * Math.PI,
      ...Array.from({ length: 50 }, (_, k) => 10 * k + 10),
    ]
  ) {
    const { value, error } = integrate(real((x) => Math.cos(rate * x)), line(0, 1), { tolerance });
    assertHonest(Math.abs(value.re - Math.sin(rate) / rate), error, tolerance);
  }
});

Deno.test("a uniform rule with ten times the nodes is less accurate on a Lorentzian", () => {
  const f = lorentzian(0.3, 1e-4), area = lorentzianArea(0.3, 1e-4);
  const { value, nodes } = integrate(real(f), line(-1, 1));
  const steps = 10 * (nodes.length - 1);
  let sum = f(-1) + f(1);
  for (let k = 1; k < steps; k++) sum += (k % 2 ? 4 : 2) * f(-1 + 2 * k / steps);
  assertLess(Math.abs(value.re - area), Math.abs(sum * 2 / steps / 3 - area));
});

Deno.test("integrate() copes with a jump, a square root and a segment of no length", () => {
  const cases = [[(x: number) => +(x > 0.3), 0.7], [Math.sqrt, 2 / 3]] as const;
  for (const [f, area] of cases) {
    const { value, error } = integrate(real(f), joinContours([line(0, 0), line(0, 1)]));
    assertHonest(Math.abs(value.re - area), error, 1e-8);
  }
});

Deno.test("integrate() evaluates no point twice, also where segments meet", () => {
  const seen: string[] = [], at = { re: 0.2, im: 0.01 };
  const { nodes } = integrate((z) => {
    seen.push(`${z.re} ${z.im}`);
    return pole(z, at);
  }, joinContours([line(-1, 1), arc(1, -1)]));
  assertEquals([new Set(seen).size, nodes.length], [seen.length, seen.length]);
});

Deno.test("weights and the norm decide which entries of an array count", () => {
  const narrow = lorentzian(0.3, 1e-3), entries = new Float64Array(4);
  const run = (weights: number[], norm?: "sum") =>
    integrate(
      (z) => (entries.set([z.re ** 2, 1, narrow(z.re), 0]), entries),
      line(-1, 1),
      { weights: Float64Array.from(weights), norm, tolerance: 1e-6 },
    );
  const first = run([1, 0]), both = run([1, 1e4], "sum");
  assertEquals(first.nodes.length, 19);
  assertAlmostEquals(first.value[0], 2 / 3, 1e-14);
  assertAlmostEquals(first.value[1], 2, 1e-14);
  assertAlmostEquals(both.value[2], lorentzianArea(0.3, 1e-3), 1e-10);
  assertThrows(() => run([1]), RangeError, "weights");
  assertThrows(() => run([1, -1]), RangeError, "weights");
});

Deno.test("matrices integrate alike on any grid, and ranks agree on a failure", async () => {
  const serial = residueMatrix(serialCommunicator());
  const checks = new URL("./testing/checks.ts", import.meta.url);
  for (const ranks of [3, 4]) {
    for (
      const { error, nodes } of await onWorkers<typeof serial>(checks, "residueMatrix", { ranks })
    ) {
      assertLess(Math.max(error, serial.error), 1e-9);
      assertEquals(nodes, serial.nodes);
    }
  }
  assertEquals(await onWorkers(checks, "placeOfNan", { ranks: 3 }), [0.75, 0.75, 0.75]);
});

Deno.test("failures name the place on the contour", () => {
  const contour = joinContours([line(-1, 0), line(0, 1)]);
  const fail = (f: (x: number) => number, maxEvaluations?: number) =>
    assertThrows(
      () => integrate(real(f), contour, { maxEvaluations }),
      IntegrationError,
      "segment 1",
    );
  const nan = fail((x) => x === 0.5 ? NaN : x), limit = fail(lorentzian(0.3, 1e-6), 150);
  const jump = fail((x) => x > 0.3 ? 1e12 : 0);
  assertEquals([nan.reason, limit.reason, jump.reason], [
    "not-finite",
    "evaluation-limit",
    "singularity",
  ]);
  assertEquals(nan.point, { re: 0.5, im: 0 });
  assertAlmostEquals(limit.point.re, 0.3, 1e-3);
  assertAlmostEquals(jump.point.re, 0.3, 1e-12);
});

Deno.test("bad contours, options and values are refused", () => {
  const one = real(() => 1),
    refuses = (action: () => unknown, text: string) => assertThrows(action, RangeError, text);
  refuses(() => line(0, Infinity), "finite");
  refuses(() => circle(0, -1), "radius");
  refuses(() => arc(0, 3, { center: 1 }), "center");
  refuses(() => arc(1, 1, { center: 0 }), "circle()");
  refuses(() => joinContours([line(0, 1), line(2, 3)]), "segment 1 starts at 2");
  refuses(() => integrate(one, []), "empty");
  refuses(() => integrate(one, line(0, 1), { tolerance: NaN }), "tolerance");
  refuses(() => integrate(one, line(0, 1), { intervals: 1e9 }), "maxEvaluations");
  refuses(() => integrate(one, line(0, 1), { restart: { mesh: [0, 1, 2] } }), "restart");
  refuses(() => integrate(() => new Float64Array(3), line(0, 1)), "pairs");
  refuses(() => integrate((z) => new Float64Array(z.re ? 4 : 2), line(0, 1)), "one kind and size");
  refuses(() => integrate(() => 1 as unknown as Complex, line(0, 1)), "{ re, im }");
  const signal = AbortSignal.abort(new Error("halt"));
  assertThrows(() => integrate(one, line(0, 1), { signal }), Error, "halt");
});
