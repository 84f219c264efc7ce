// Dense linear algebra beside ScaLAPACK on two ranks, and on one WebAssembly thread beside
// ml-matrix. Arguments choose among ml-matrix, scalapack and memory, and the operations by name.

import { toMlMatrix } from "@fermikit/dense-fm/ml-matrix";
import * as ml from "ml-matrix";
import type { Comparison, Topic } from "../_comparison.ts";
import { bestSeconds, compilePeer, denoScript, runJson } from "../_measure.ts";
import { inputOf, type OperationName, secondsOf } from "./_operations.ts";

const ML_MATRIX: [OperationName, (M: ml.Matrix) => unknown][] = [
  ["product", (M) => M.mmul(M)],
  ["cholesky", (M) => new ml.CholeskyDecomposition(M)],
  ["inverse", (M) => ml.inverse(M)],
  ["eigenvectors", (M) => new ml.EigenvalueDecomposition(M, { assumeSymmetric: true })],
];

/** The aim, the repeats, and the block sizes of which ScaLAPACK gets its best. */
const SCALAPACK: [OperationName, number, number, number[]][] = [
  ["product", 1.2, 3, [64, 128, 256]],
  ["cholesky", 1.2, 5, [64, 128, 256]],
  ["lu", 1.2, 5, [32, 64, 128]],
  ["eigenvectors", 1.5, 2, [32, 64]],
];

function onRanks<T>(ranks: number, command: string[]): Promise<T> {
  return runJson<T>(["mpiexec.openmpi", "--oversubscribe", "-n", `${ranks}`, ...command]);
}

function* besideMlMatrix(chosen: (name: string) => boolean): Iterable<Comparison> {
  for (const [name, peer] of ML_MATRIX.filter(([name]) => chosen(name))) {
    const A = inputOf(name, 1000, { backend: "wasm" }), M = toMlMatrix(A);
    yield {
      name: `${name}, n = 1000, wasm`,
      ours: secondsOf(name, A, 3),
      peer: bestSeconds(() => peer(M), name === "eigenvectors" ? 1 : 2),
      peerName: "ml-matrix",
      unit: "s",
      target: 1 / 5,
    };
  }
}

async function* besideScalapack(chosen: (name: string) => boolean): AsyncIterable<Comparison> {
  const program = await compilePeer(
    "scalapack",
    ["mpicc.openmpi", "-O2", `${import.meta.dirname}/scalapack.c`, "-lscalapack-openmpi", "-lm"],
    "libscalapack-openmpi-dev and libopenmpi-dev",
  );
  for (const [name, target, repeats, blocks] of SCALAPACK.filter(([name]) => chosen(name))) {
    let peer = Infinity;
    for (const block of blocks) {
      peer = Math.min(
        peer,
        await onRanks<number>(2, [program, name, "3000", `${block}`, `${repeats}`]),
      );
    }
    const script = denoScript(`${import.meta.dirname}/ranks.ts`, name, "3000", `${repeats}`);
    const ours = await onRanks<number>(2, script);
    yield {
      name: `${name}, n = 3000, two ranks`,
      ours,
      peer,
      peerName: "ScaLAPACK",
      unit: "s",
      target,
    };
  }
}

async function* memoryOnFourRanks(): AsyncIterable<Comparison> {
  for (const name of ["multiply", "cholesky", "lu", "diagonalize"]) {
    const script = denoScript(`${import.meta.dirname}/memory.ts`, name, "4000");
    const { most, all } = await onRanks<{ most: number; all: number }>(4, script);
    yield {
      name: `${name}, n = 4000, peak memory of one of four ranks`,
      ours: most,
      peer: all,
      peerName: "all operands and results",
      unit: "MB",
      target: 1 / 3,
    };
  }
}

export const compare: Topic = async function* (args) {
  const among = (names: string[]) => (name: string) =>
    args.includes(name) || !names.some((other) => args.includes(other));
  const peer = among(["ml-matrix", "scalapack", "memory"]);
  const operation = among([...ML_MATRIX, ...SCALAPACK].map(([name]) => name));
  if (peer("ml-matrix")) yield* besideMlMatrix(operation);
  if (peer("scalapack")) yield* besideScalapack(operation);
  if (peer("memory")) yield* memoryOnFourRanks();
};
