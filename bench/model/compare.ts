// A model, not a measurement, of a solve on many ranks. Its inputs are the times of its parts on one
// rank, and the communication of one pole, counted on 2, 4 and 8 ranks and fitted to powers.

import { WorkerPool } from "@fermikit/blacs-grid";
import { sampleSystem } from "@fermikit/matrix-io";
import { readSystemFiles } from "@fermikit/matrix-io/files";
import { analyze, estimateCost } from "@fermikit/selinv";
import { cellPath } from "@testing/resources.ts";
import type { Comparison } from "../_comparison.ts";
import type { PoleCount, Programs } from "./_worker.ts";

/** Assumed: the network, and a metal at tolerance 1e-6, whose bracket shrinks 2¹⁴ times. */
const LATENCY = 2e-6, BANDWIDTH = 5e9, POLES = 14, HALVINGS = 14;
const COUNTED = [2, 4, 8];

/** The least-squares line through (ln p, ln y). */
function powerLaw(values: readonly number[]): (p: number) => number {
  const mean = (list: readonly number[]): number => list.reduce((a, b) => a + b) / list.length;
  const x = COUNTED.map(Math.log), y = values.map(Math.log), [x0, y0] = [mean(x), mean(y)];
  const slope = mean(x.map((xi, i) => (xi - x0) * (y[i] - y0))) /
    mean(x.map((xi) => (xi - x0) ** 2));
  return (p) => p === 1 ? 0 : Math.exp(y0 + slope * (Math.log(p) - x0));
}

export async function* compare([edge = "1000"]: readonly string[]): AsyncIterable<Comparison> {
  const system = await readSystemFiles({ hamiltonian: cellPath("square") });
  const [hamiltonian] =
    sampleSystem(system, { supercell: [Number(edge), Number(edge), 1] }).points[0].hamiltonians;
  const start = performance.now(),
    analysis = analyze(hamiltonian),
    serial = (performance.now() - start) / 1000;

  const tallies: PoleCount[][] = [];
  for (const ranks of [1, ...COUNTED]) {
    const pool = await WorkerPool.start<Programs>(
      () => new Worker(new URL("./_worker.ts", import.meta.url), { type: "module" }),
      ranks,
    );
    tallies.push(await pool.run("count", { hamiltonian, analysis }).finally(() => pool.close()));
  }
  const [[{ poleSeconds, countSeconds }], ...counted] = tallies;
  const [calls, bytes] = (["calls", "bytes"] as const).map((key) =>
    powerLaw(counted.map((byRank) => Math.max(...byRank.map((tally) => tally[key]))))
  );
  // The fullest rank's share of the factor stands for its share of the flops.
  const share = (ranks: number): number =>
    estimateCost(analysis, { ranks }).factorBytes / estimateCost(analysis).factorBytes;
  const messaging = (p: number): number => Math.log2(p) * calls(p) * LATENCY + bytes(p) / BANDWIDTH;

  const seconds = (ranks: number, p: number): number => {
    const groups = Math.floor(ranks / p), rounds = Math.ceil(HALVINGS / Math.log2(groups + 1));
    return serial + rounds * (countSeconds * share(p) + messaging(p) / 2) +
      Math.ceil(POLES / groups) * (poleSeconds * share(p) + messaging(p));
  };
  for (const ranks of [2, 16, 128, 1024]) {
    const [p] = [1, 2, 4, 8, 16, 32, 64, 128].filter((p) => p <= ranks).sort((a, b) =>
      seconds(ranks, a) - seconds(ranks, b)
    );
    const ours = seconds(ranks, p),
      percent = (part: number): string => `${Math.round(100 * part / ours)}%`;
    const name = `model, ${ranks} ranks, ${p} a pole: analysis ${
      percent(serial)
    }, a pole's messages ${percent(messaging(p))}`;
    yield { name, ours, peer: seconds(1, 1), peerName: "one rank", unit: "s" };
  }
}
