// Reading and writing beside SciPy, and against the rates we aim for. Arguments narrow it to some
// formats. "large" reads a Matrix Market file of over 1 GB, which is deleted afterwards.

import { readSystemFiles, writeMatrixFile } from "@fermikit/matrix-io/files";
import { type OutputFormat, sampleSystem } from "@fermikit/matrix-io";
import { cellPath, hasScipy, PYTHON } from "@testing/resources.ts";
import type { Comparison, Topic } from "../_comparison.ts";
import { denoScript, MissingPeerError, runJson, runQuickest, scratchPath } from "../_measure.ts";
import type { Reading } from "./read.ts";

/** Megabytes per second that we aim for. */
const RATES: Partial<Record<OutputFormat, number>> = {
  "mtx": 100,
  "cp2k": 100,
  "elsi": 500,
  "pexsi": 500,
  "cp2k-binary": 500,
  "npz": 500,
};

const SCIPY = `
import json, sys, time, scipy, scipy.io, scipy.sparse
path, rewrite = sys.argv[1], sys.argv[2] == "true"
start = time.perf_counter()
A = scipy.sparse.load_npz(path) if path.endswith("npz") else scipy.io.mmread(path).tocsr()
result = {"read": time.perf_counter() - start, "version": scipy.__version__}
if rewrite:
    lower, start = scipy.sparse.tril(A), time.perf_counter()
    scipy.io.mmwrite(path, lower, symmetry="symmetric", precision=17)
    result["write"] = time.perf_counter() - start
print(json.dumps(result))`;

/** A nanotube's H, with all 17 digits in use as they are in a result. */
async function nanotube(cells: number) {
  const system = await readSystemFiles({ hamiltonian: cellPath("nanotube") });
  const [H] = sampleSystem(system, { supercell: [cells, 1, 1] }).points[0].hamiltonians;
  for (let p = 0; p < H.values.length; p++) H.values[p] *= Math.PI;
  return H;
}

async function* measure(
  format: OutputFormat,
  cells: number,
  withPeer: boolean,
): AsyncGenerator<Comparison> {
  const matrix = await nanotube(cells), path = scratchPath(`io-${cells}.${format}`);
  try {
    const start = performance.now();
    await writeMatrixFile(path, matrix, { format });
    const written = (performance.now() - start) / 1000, megabytes = Deno.statSync(path).size / 1e6;
    const file = `${format}, ${megabytes.toFixed(0)} MB`, rate = RATES[format]!;
    const ours = await runQuickest<Reading>(denoScript(`${import.meta.dirname}/read.ts`, path));
    const time = { ours: ours.seconds, unit: "s" };
    yield {
      name: `read ${file}`,
      ...time,
      peer: megabytes / rate,
      peerName: `${rate} MB/s`,
      target: 1,
    };
    const memory = { ours: ours.peakMegabytes, peer: ours.matrixMegabytes, unit: "MB" };
    yield { name: `memory to read ${file}`, ...memory, peerName: "the matrix", target: 3 };
    if (!withPeer) return;
    if (!hasScipy) throw new MissingPeerError("Cannot run SciPy: install python3-scipy");
    const scipy = await runJson<{ read: number; write?: number; version: string }>(
      [PYTHON, "-c", SCIPY, path, `${format === "mtx"}`],
    );
    const peerName = `SciPy ${scipy.version}`;
    yield { name: `read ${file}`, ...time, peer: scipy.read, peerName };
    if (scipy.write) {
      yield { name: `write ${file}`, ours: written, peer: scipy.write, peerName, unit: "s" };
    }
  } finally {
    await Deno.remove(path).catch(() => {});
  }
}

export const compare: Topic = async function* (args) {
  for (const format of Object.keys(RATES) as OutputFormat[]) {
    if (args.length > 0 && !args.includes(format)) continue;
    yield* measure(format, format === "mtx" ? 100 : 300, format === "mtx" || format === "npz");
  }
  if (args.includes("large")) yield* measure("mtx", 2100, false);
};
