// The block-sparse product beside SciPy's BSR and DBCSR, on the same factors.

import { hasNativeKernels } from "@fermikit/kernels";
import { hasScipy, PYTHON } from "@testing/resources.ts";
import type { Comparison, Topic } from "../_comparison.ts";
import { compilePeer, denoScript, MissingPeerError, runJson, scratchPath } from "../_measure.ts";
import { CASES, writeFactors } from "./cases.ts";

interface Timing {
  readonly seconds: number;
  /** The Frobenius norm of the product, to check that both sides computed the same. */
  readonly norm: number;
}

const HERE = import.meta.dirname!;
/** Every side reports its best run. The first few mostly time the system handing out fresh memory. */
const REPEATS = "8";
const TWO_RANKS = ["mpiexec.openmpi", "--oversubscribe", "-n", "2"];
/** NumPy and fermikit ask for huge pages themselves; this gives them to DBCSR too. */
const HUGE_PAGES = { GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" };

function beside(name: string, ours: Timing, peerName: string, peer: Timing): Comparison {
  if (!(Math.abs(ours.norm / peer.norm - 1) < 1e-7)) {
    throw new Error(`${name}: our product has norm ${ours.norm}, but ${peerName}'s ${peer.norm}`);
  }
  return { name, ours: ours.seconds, peer: peer.seconds, peerName, unit: "s" };
}

export const compare: Topic = async function* (args) {
  if (!hasScipy) throw new MissingPeerError("Cannot run SciPy: install python3-scipy");
  const dbcsr = await compilePeer("dbcsr_product", [
    ...["mpif90.openmpi", "-O2", "-fopenmp", "-I/usr/include", `${HERE}/dbcsr_product.f90`],
    ...["-ldbcsr", "-lopenblas"],
  ], "libdbcsr-dev, libopenmpi-dev, libopenblas-dev and gfortran");
  const backends = hasNativeKernels() ? ["wasm", "native"] : ["wasm"];
  for (const key of args.length > 0 ? args : Object.keys(CASES)) {
    const { description, threshold } = CASES[key], file = scratchPath(`blocks-${key}.bin`);
    writeFactors(CASES[key], file);
    const ourCommand = (backend: string) => denoScript(`${HERE}/measure.ts`, key, backend, REPEATS);
    const dbcsrCommand = [dbcsr, file, `${threshold}`, REPEATS];
    const scipy = await runJson<Timing>([PYTHON, `${HERE}/scipy_product.py`, file, REPEATS]);
    const peer = await runJson<Timing>(dbcsrCommand, HUGE_PAGES);
    for (const backend of backends) {
      const ours = await runJson<Timing>(ourCommand(backend)), name = `${description}, ${backend}`;
      yield { ...beside(name, ours, "SciPy BSR", scipy), target: 1 / 3 };
      yield { ...beside(name, ours, "DBCSR", peer), target: backend === "native" ? 1 : undefined };
    }
    const ours = await runJson<Timing>([...TWO_RANKS, ...ourCommand("auto"), "mpi"]);
    const parallel = await runJson<Timing>([...TWO_RANKS, ...dbcsrCommand], HUGE_PAGES);
    yield { ...beside(`${description}, two MPI ranks`, ours, "DBCSR", parallel), target: 1 };
  }
};
