// The sparse projection on chains of water molecules, from 7 functions a molecule to 18, on one core.

import { writeErgoDensity } from "@fermikit/density-projection";
import { hasCommand } from "@testing/resources.ts";
import { runErgo } from "../../packages/density-projection/testing/ergo.ts";
import { ERGO_BASIS, waterChain } from "../../packages/density-projection/testing/fixtures.ts";
import { waterDensity } from "../../packages/density-projection/testing/saved_density.ts";
import type { Comparison } from "../_comparison.ts";
import { denoScript, MissingPeerError, runJson, scratchPath } from "../_measure.ts";
import type { Measured } from "./measure.ts";

const SIZES = [100, 1000];
/** Ergo's default limit on the error of the occupied space, and ours. */
const ERGO_TOLERANCE = 1e-6, OUR_TOLERANCE = 1e-9;

const savedPath = (molecules: number): string => scratchPath(`water-chain-${molecules}.bin`);

async function project(molecules: number, tolerance: number): Promise<Measured> {
  const script = `${import.meta.dirname}/measure.ts`;
  const measured = await runJson<Measured>(
    denoScript(script, savedPath(molecules), `${molecules}`, `${tolerance}`),
  );
  if (!(Math.abs(measured.electrons - 10 * molecules) < 18 * molecules * tolerance)) {
    throw new Error(`The projection of ${molecules} molecules has ${measured.electrons} electrons`);
  }
  return measured;
}

/** Ergo's own times for S, its inverse factor and the projection, which ours does all of too. */
async function ergoSeconds(molecules: number): Promise<number> {
  const { log } = await runErgo({
    geometry: waterChain(molecules),
    basis: ERGO_BASIS,
    guess: await Deno.readFile(savedPath(molecules)),
    // The core Hamiltonian comes first, and plays no part.
    settings: ["J_K.threshold_1el=1e-3"],
    until: /load_density_and_project_sparse took.*wall/,
  });
  return ["compute_operator_matrix_sparse", "invCholFactor.inch", "load_density_and_project_sparse"]
    .map((stage) => Number(new RegExp(`${stage} took.*\\s(\\S+) wall`).exec(log)?.[1]))
    .reduce((a, b) => a + b);
}

/** Ergo takes minutes on the long chain, so it runs that one only with the argument `long`. */
export async function* compare(args: readonly string[]): AsyncIterable<Comparison> {
  for (const molecules of SIZES) {
    await Deno.writeFile(
      savedPath(molecules),
      writeErgoDensity(await waterDensity(waterChain(molecules))),
    );
  }
  const short = await project(SIZES[0], OUR_TOLERANCE),
    long = await project(SIZES[1], OUR_TOLERANCE);
  const growth = { peerName: `${SIZES[0]} molecules`, target: 13 };
  yield {
    name: `${SIZES[1]} molecules: time`,
    ours: long.seconds,
    peer: short.seconds,
    unit: "s",
    ...growth,
  };
  yield {
    name: `${SIZES[1]} molecules: memory`,
    ours: long.megabytes,
    peer: short.megabytes,
    unit: "MB",
    ...growth,
  };

  if (!hasCommand("ergo")) throw new MissingPeerError("Cannot run Ergo: install ergo");
  for (const molecules of args.includes("long") ? SIZES : SIZES.slice(0, 1)) {
    const { seconds } = await project(molecules, ERGO_TOLERANCE);
    const name = `${molecules} molecules at ${ERGO_TOLERANCE.toExponential()}, file to file`;
    yield {
      name,
      ours: seconds,
      peer: await ergoSeconds(molecules),
      peerName: "Ergo's projection",
      unit: "s",
    };
  }
}
