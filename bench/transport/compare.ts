// The time for one energy of a disordered strip: against its length, and against a dense inverse.

import { hasNativeKernels, loadKernels, setEntry, subview, zeros } from "@fermikit/kernels";
import { createDevice, type Device, leadSelfEnergies, transmission } from "@fermikit/negf";
import { csrFromTriplets } from "@fermikit/sparse-dbcsr-csr/csr";
import { seededRandom } from "@testing/random.ts";
import type { Topic } from "../_comparison.ts";
import { bestSeconds, MissingPeerError } from "../_measure.ts";

const WIDTH = 16, ENERGY = 0.3;

/** A square lattice with random levels between the leads. */
function strip(layers: number): Device {
  const size = layers * WIDTH, random = seededRandom(1), entries: number[][] = [];
  for (let i = 0; i < size; i++) {
    entries.push([i, i, i < 2 * WIDTH || i >= size - 2 * WIDTH ? 0 : 0.2 * random()]);
    if (i % WIDTH > 0) entries.push([i, i - 1, -1]);
    if (i >= WIDTH) entries.push([i, i - WIDTH, -1]);
  }
  const hamiltonian = csrFromTriplets({
    rows: size,
    columns: size,
    rowIndices: Int32Array.from(entries, ([i]) => i),
    columnIndices: Int32Array.from(entries, ([, j]) => j),
    values: Float64Array.from(entries, ([, , value]) => value),
  }, { mirror: "symmetric" });
  return createDevice({ hamiltonian }, { layerSize: WIDTH });
}

function secondsPerEnergy(device: Device): number {
  const energies = [0, 1, 2, 3].map((k) => ENERGY + 0.01 * k);
  return bestSeconds(() => transmission(device, { energies }), 5) / energies.length;
}

/** LAPACK's LU of E − H − Σ and the triangular steps of its inverse, as `zgetri` takes them. */
function secondsOfDenseInverse(device: Device): number {
  if (!hasNativeKernels()) throw new MissingPeerError("Cannot invert: install libopenblas-dev");
  const kernels = loadKernels("native"), { size, hamiltonian: H } = device;
  const A = zeros(size, size, "complex"), inverse = zeros(size, size, "complex");
  const { left, right } = leadSelfEnergies(device, { energy: ENERGY });
  for (let i = 0; i < size; i++) {
    for (let k = H.rowStarts[i]; k < H.rowStarts[i + 1]; k++) {
      setEntry(A, i, H.columnIndices[k], (H.columnIndices[k] === i ? ENERGY : 0) - H.values[k]);
    }
  }
  for (const [sigma, first] of [[left, 0], [right, size - WIDTH]] as const) {
    kernels.add("none", -1, sigma, 1, subview(A, first, first, WIDTH, WIDTH));
  }
  return bestSeconds(() => {
    kernels.getrf(A, new Int32Array(size));
    kernels.trtri("upper", "general", A);
    for (let j = 0; j < size; j++) {
      inverse.data.set(A.data.subarray(2 * j * size, 2 * (j * size + j + 1)), 2 * j * size);
    }
    kernels.trsm("right", "lower", "none", "unit", 1, A, inverse);
  }, 1);
}

export const compare: Topic = async function* () {
  const device = strip(200), long = secondsPerEnergy(strip(2000)), short = secondsPerEnergy(device);
  const unit = "ms";
  yield {
    name: `One energy, 2000 layers of ${WIDTH}`,
    ours: 1e3 * long,
    peer: 1e3 * short,
    peerName: "200 layers",
    unit,
    target: 12,
  };
  yield {
    name: `One energy, 200 layers of ${WIDTH}`,
    ours: 1e3 * short,
    peer: 1e3 * secondsOfDenseInverse(device),
    peerName: "dense inverse, LAPACK",
    unit,
    target: 1 / 20,
  };
};
