import type { Complex } from "@fermikit/kernels";
import { assert, assertAlmostEquals, assertEquals, assertLess, assertThrows } from "@std/assert";
import { circle, integrate, line, SimpsonRule } from "./mod.ts";
import { pole } from "./testing/checks.ts";

const f = (z: Complex): Complex => pole(z, { re: 0.7, im: 0.7 });

Deno.test("SimpsonRule converges in batches of any size", () => {
  for (const count of [1, 5, 64, Infinity]) {
    const rule = new SimpsonRule<Complex>(circle(0, 1));
    while (!rule.converged) {
      const nodes = rule.nextNodes(count);
      assert(nodes.length > 0 && nodes.length <= count);
      assertEquals(rule.nextNodes(count), nodes);
      rule.addValues(nodes.map(f));
    }
    assertEquals(rule.nextNodes(), []);
    assertAlmostEquals(rule.result().value.im, 2 * Math.PI, 1e-8);
  }
});

Deno.test("SimpsonRule halves the worst interval first, or the best when memory is short", () => {
  const firstRefined = (memory?: number): number[] => {
    const rule = new SimpsonRule<Complex>(line(0, 4), { intervals: 4, tolerance: 1e-13, memory });
    rule.addValues(rule.nextNodes().map((z) => pole(z, { re: 2.9, im: 0.1 })));
    return rule.nextNodes(8).map((z) => Math.floor(z.re));
  };
  assertEquals(firstRefined(), Array(8).fill(2));
  assertEquals(firstRefined(100), Array(8).fill(0));
  assertAlmostEquals(integrate(f, circle(0, 1), { memory: 100 }).value.im, 2 * Math.PI, 1e-8);
});

Deno.test("a restart asks for all the earlier nodes at once, and for no others", () => {
  const earlier = integrate(f, circle(0, 1));
  const rule = new SimpsonRule<Complex>(circle(0, 1), { restart: earlier }),
    nodes = rule.nextNodes();
  const names = (points: readonly Complex[]) => points.map(({ re, im }) => `${re} ${im}`).sort();
  assertEquals(names(nodes), names(earlier.nodes));
  rule.addValues(nodes.map(f));
  assertAlmostEquals(rule.result().value.im, earlier.value.im, 1e-13);

  const finer = integrate(f, circle(0, 1), { restart: earlier, tolerance: 1e-12 });
  assertLess(Math.abs(finer.value.im - 2 * Math.PI), 1e-12);
});

Deno.test("SimpsonRule refuses steps out of turn", () => {
  const rule = new SimpsonRule<Complex>(line(0, 1));
  assertThrows(() => rule.result(), RangeError, "converged");
  assertThrows(() => rule.nextNodes(0), RangeError, "at least one");
  assertThrows(() => rule.addValues(rule.nextNodes().slice(1).map(f)), RangeError, "19 points");
});
