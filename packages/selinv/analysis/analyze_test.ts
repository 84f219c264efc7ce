import { assert, assertEquals, assertThrows } from "@std/assert";
import fc from "fast-check";
import { onWorkers } from "@testing/ranks.ts";
import { analyze } from "./analyze.ts";
import { analyzeSamples } from "./testing/checks.ts";
import { edgesOf, lattice, patternOf, randomOrder, shuffled } from "./testing/patterns.ts";
import { assertValidAnalysis, exactFill } from "./testing/verify.ts";
import type { Analysis, AnalyzeOptions } from "./types.ts";

const METHODS = ["auto", "nested-dissection", "minimum-degree", "band", "natural"] as const;
const EXACT = { amalgamation: { maxPadding: 0 } };

const range = (size: number): number[] => Array.from({ length: size }, (_, k) => k);
const arrow = (size: number) => patternOf(size, range(size).map((k) => [0, k]));

/** Random graphs of up to 150 atoms, each with 1 to 3 rows. */
const randomPatterns = fc.record({
  orbitals: fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 1, maxLength: 150, size: "max" }),
  bonds: fc.array(fc.tuple(fc.nat(), fc.nat()), { maxLength: 400, size: "max" }),
  diagonal: fc.boolean(),
}).map(({ orbitals, bonds, diagonal }) => {
  let size = 0;
  const rows = orbitals.map((count) => range(count).map(() => size++));
  const pairs = [...bonds, ...rows.map((_, atom) => [atom, atom])];
  const edges = pairs.flatMap(([a, b]) =>
    rows[a % rows.length].flatMap((i) => rows[b % rows.length].map((j) => [i, j] as const))
  );
  const names = randomOrder(size, size);
  const renamed = edges.filter(([i, j]) => i !== j).map(([i, j]) => [names[i], names[j]] as const);
  return patternOf(size, renamed, diagonal);
});

Deno.test("analyze() leaves room for all the fill of random patterns", () => {
  const methods = fc.constantFrom(...METHODS), widths = fc.constantFrom(1, 5, Infinity);
  const property = fc.property(randomPatterns, methods, widths, (pattern, ordering, maxWidth) => {
    const analysis = analyze(pattern, { ordering, maxWidth, ranksPerPole: 1 + pattern.rows % 3 });
    assertValidAnalysis(pattern, analysis);
    const { columnStarts } = analysis;
    assert(columnStarts.every((start, s) => s === 0 || start - columnStarts[s - 1] <= maxWidth));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

Deno.test("analyze() without padding stores no more than plain elimination in a given order", () => {
  const property = fc.property(randomPatterns, (pattern) => {
    const ordering = randomOrder(pattern.rows, 5);
    const analysis = analyze(pattern, { ...EXACT, ordering });
    assertEquals(analysis.ordering, "given");
    assertValidAnalysis(pattern, analysis);
    assert(analysis.factorNonzeros <= exactFill(pattern, ordering));
  });
  fc.assert(property, { seed: 2, numRuns: 20 });
});

Deno.test("analyze() adds no fill to empty, diagonal, dense, arrow and chain patterns", () => {
  const dense = patternOf(70, range(70 * 70).map((k) => [k % 70, Math.floor(k / 70)]));
  const cases = [
    [patternOf(0, []), 0],
    [patternOf(1, [], false), 1],
    [patternOf(200, []), 200],
    [dense, 70 * 71 / 2],
    [arrow(300), 599],
    [shuffled(lattice([300])), 599],
  ] as const;
  for (const [pattern, entries] of cases) {
    assertEquals(analyze(pattern, EXACT).factorNonzeros, entries);
    for (const ordering of METHODS) assertValidAnalysis(pattern, analyze(pattern, { ordering }));
  }
});

Deno.test("analyze() gives each of two molecules its own tree", () => {
  const edges = [...edgesOf(lattice([12, 9]))];
  const pattern = shuffled(patternOf(216, edges.flatMap(([i, j]) => [[i, j], [108 + i, 108 + j]])));
  for (const ordering of METHODS) {
    const analysis = analyze(pattern, { ordering });
    assertValidAnalysis(pattern, analysis);
    assertEquals(analysis.parents.filter((parent) => parent < 0).length, 2);
  }
});

Deno.test("analyze() needs no deep recursion on a long chain or a wide star", () => {
  const size = 60_000;
  for (const pattern of [patternOf(size, range(size - 1).map((k) => [k, k + 1])), arrow(size)]) {
    assertEquals(analyze(pattern, EXACT).factorNonzeros, 2 * size - 1);
  }
});

/** A k×k square of sites in the order of George's dissection by straight lines. */
function straightDissection(k: number, x0 = 0, x1 = k, y0 = 0, y1 = k): number[] {
  if (x0 >= x1 || y0 >= y1) return [];
  const x = (x0 + x1) >> 1, y = (y0 + y1) >> 1;
  return x1 - x0 >= y1 - y0
    ? straightDissection(k, x0, x, y0, y1)
      .concat(straightDissection(k, x + 1, x1, y0, y1), range(y1 - y0).map((d) => x + k * (y0 + d)))
    : straightDissection(k, x0, x1, y0, y)
      .concat(straightDissection(k, x0, x1, y + 1, y1), range(x1 - x0).map((d) => x0 + d + k * y));
}

Deno.test("nested dissection of a shuffled square is within 10% of straight cuts", () => {
  const square = lattice([127, 127], { radius: 1.5 });
  const straight = analyze(square, { ...EXACT, ordering: straightDissection(127) });
  const found = analyze(shuffled(square), { ...EXACT, ordering: "nested-dissection" });
  assert(found.factorNonzeros <= 1.1 * straight.factorNonzeros, `${found.factorNonzeros}`);
});

Deno.test("auto takes the fewest flops: dissection for a solid, a band for a wire", () => {
  const solid = shuffled(lattice([12, 12, 12], { radius: 1.5 }));
  const wire = shuffled(lattice([150, 3, 3], { radius: 2.5, orbitals: 2 }));
  for (const [pattern, best] of [[solid, "nested-dissection"], [wire, "band"]] as const) {
    const [auto, ...others] = METHODS.map((ordering) => analyze(pattern, { ...EXACT, ordering }));
    assertEquals([auto.ordering, auto.flops], [best, Math.min(...others.map((a) => a.flops))]);
  }
});

function height({ parents, columnStarts }: Analysis): number {
  const heights = new Int32Array(parents.length);
  for (let s = parents.length - 1; s >= 0; s--) {
    heights[s] = columnStarts[s + 1] - columnStarts[s] + (parents[s] < 0 ? 0 : heights[parents[s]]);
  }
  return Math.max(...heights);
}

Deno.test("a ring for several ranks gets a tree with branches at almost no cost", () => {
  const ring = shuffled(lattice([300, 3, 3], { radius: 2.5, periodic: true }));
  const alone = analyze(ring, EXACT), shared = analyze(ring, { ...EXACT, ranksPerPole: 4 });
  assertValidAnalysis(ring, shared);
  assert(height(shared) < 0.3 * ring.rows && shared.flops < 1.1 * alone.flops);
});

Deno.test("for several ranks the two halves of a solid stay branches of their own", () => {
  const solid = lattice([8, 8, 8], { radius: 1.5, orbitals: 4 });
  const amalgamation = { supernodeFlops: 1e12, maxPadding: 100 };
  assertEquals(analyze(solid, { amalgamation }).supernodeCount, 1);
  const shared = analyze(solid, { amalgamation, ranksPerPole: 2 });
  assertEquals(shared.parents.filter((parent) => parent === shared.supernodeCount - 1).length, 2);
});

Deno.test("amalgamation trades padding, up to its cap, for fewer supernodes", () => {
  const pattern = lattice([40, 40], { radius: 1.5 }), exact = analyze(pattern, EXACT);
  let count = exact.supernodeCount;
  for (const maxPadding of [0.02, 0.1, 0.5]) {
    const relaxed = analyze(pattern, { amalgamation: { maxPadding } });
    assert(relaxed.factorNonzeros <= (1 + maxPadding) * exact.factorNonzeros);
    assert(relaxed.supernodeCount < count);
    count = relaxed.supernodeCount;
  }
  const amalgamation = { supernodeFlops: 0, updateFlops: 0 };
  assertEquals(analyze(pattern, { amalgamation }).factorNonzeros, exact.factorNonzeros);
});

Deno.test("rows below a supernode come in long runs, also for shuffled input", () => {
  const { rowIndices } = analyze(shuffled(lattice([60, 60], { radius: 1.5 })));
  const runs = rowIndices.filter((row, k) => row !== rowIndices[k - 1] + 1).length;
  assert(rowIndices.length > 3 * runs, `${rowIndices.length / runs} rows a run`);
});

Deno.test("every rank gets the serial analysis", async () => {
  const module = new URL("./testing/checks.ts", import.meta.url), serial = analyzeSamples();
  const results = await onWorkers(module, "analyzeSamples", { ranks: 3 });
  assertEquals(results, [serial, serial, serial]);
});

Deno.test("analyze() refuses bad patterns and options, and heeds a signal", () => {
  const chain = lattice([4]),
    refuses = (options: AnalyzeOptions, text: string, pattern = chain) =>
      assertThrows(() => analyze(pattern, options), RangeError, text);
  const withColumns = (...columns: number[]) => ({
    ...chain,
    columnIndices: Int32Array.from(columns),
  });
  refuses({}, "square", { ...chain, columns: 5 });
  refuses({}, "rowStarts", withColumns(0, 1));
  refuses({}, "(0, 3) but not (3, 0)", withColumns(0, 3, 0, 1, 2, 1, 2, 3, 2, 3));
  refuses({}, "column 4", withColumns(0, 4, 0, 1, 2, 1, 2, 3, 2, 3));
  refuses({}, "must rise", withColumns(1, 0, 0, 1, 2, 1, 2, 3, 2, 3));
  refuses({ ordering: [0, 1, 2] }, "3 entries");
  for (const last of [1, 4, -1, 2.5, NaN]) refuses({ ordering: [0, 1, 2, last] }, "entry 3");
  refuses({ ordering: "metis" as "auto" }, "nested-dissection");
  refuses({ maxWidth: 0 }, "maxWidth");
  refuses({ ranksPerPole: 1.5 }, "ranksPerPole");
  refuses({ amalgamation: { maxPadding: NaN } }, "maxPadding");
  assertThrows(
    () => analyze(chain, { signal: AbortSignal.abort(new Error("halt")) }),
    Error,
    "halt",
  );
});
