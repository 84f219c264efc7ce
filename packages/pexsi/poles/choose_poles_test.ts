import { loadKernels } from "@fermikit/kernels";
import { assert } from "@std/assert";
import { choosePoles } from "./choose_poles.ts";
import { Expansion } from "./expansion.ts";
import { type FitTarget, type Interval, middle } from "./target.ts";

const kernels = loadKernels();
const kT = 0.001;

function target(intervals: Interval[], mu: number, spread: number): FitTarget {
  const energyScale = Math.max(1, -intervals[0][0]);
  return { intervals, window: [mu - spread * kT, mu + spread * kT], kT, energyScale };
}

/** The error in f on a grid that has nothing to do with the fit's own. */
function worstError(expansion: Expansion): number {
  const { target: { intervals, window }, poles } = expansion;
  let worst = 0;
  for (const share of [0, 0.13, 0.5, 0.71, 1]) {
    const mu = window[0] + share * (window[1] - window[0]);
    const f = (energy: number) => 1 / (1 + Math.exp((energy - mu) / kT));
    const weights = expansion.weights(f);
    for (let u = -20; u < 20; u += 0.01) {
      const energy = middle(window) + kT * Math.sinh(u);
      if (!intervals.some(([a, b]) => a <= energy && energy <= b)) continue;
      const fitted = poles.reduce((sum, { re, im }, j) => {
        const x = energy - re;
        return sum + (weights[j].re * x - weights[j].im * im) / (x * x + im * im);
      }, 0);
      worst = Math.max(worst, Math.abs(fitted - f(energy)));
    }
  }
  return worst;
}

const CASES: [name: string, target: FitTarget, most: [number, number]][] = [
  ["a metal", target([[-1, 0.8]], -0.2, 0.22), [14, 24]],
  ["the half line", target([[-1, Infinity]], -0.2, 0.22), [16, 26]],
  ["core levels", target([[-70, 4]], -0.2, 0.22), [20, 32]],
  ["a gap", target([[-0.3, 0.205], [0.265, 0.7]], 0.235, 0), [8, 12]],
  ["a narrow gap", target([[-0.3, 0.225], [0.245, 0.7]], 0.235, 1), [12, 20]],
  ["a nearly full band", target([[-1, 1]], 0.999, 0.22), [10, 18]],
];

for (const [name, fit, most] of CASES) {
  Deno.test(`choosePoles() serves the whole window of ${name} with few poles`, () => {
    [1e-6, 1e-10].forEach((tolerance, k) => {
      const { poles } = choosePoles(fit, { kernels, tolerance });
      assert(poles.length <= most[k], `${poles.length} poles at ${tolerance}`);
      assert(worstError(new Expansion(kernels, fit, poles)) <= tolerance);
    });
  });
}

Deno.test("choosePoles() adds a few poles when μ has moved by 2 kT", () => {
  const existing = choosePoles(CASES[0][1], { kernels, tolerance: 1e-8 }).poles;
  const moved = target([[-1, 0.8]], -0.2 + 2 * kT, 0.1);
  const { poles } = choosePoles(moved, { kernels, tolerance: 1e-8, existing });
  assert(poles.length >= 1 && poles.length <= 5, `${poles.length} poles`);
  assert(worstError(new Expansion(kernels, moved, [...existing, ...poles])) <= 1e-8);
});
