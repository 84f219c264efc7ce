import { type View, zeros } from "@fermikit/kernels";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import type { Device, Lead } from "./device.ts";

type System = Pick<Device, "size" | "layerSize" | "hamiltonian" | "overlap">;

/** An entry that should not be there, or should be another. */
interface Fault {
  readonly size: number;
  readonly text: string;
}

const NO_FAULT: Fault = { size: 0, text: "" };

/** Takes a lead from the two layers at one end of the system, and checks that it can repeat. */
export function readLead(
  system: System,
  side: "left" | "right",
  tolerance: number,
  notes: string[],
): Lead {
  const { size, layerSize: m } = system;
  const [outer, inner] = side === "left" ? [0, m] : [size - m, size - 2 * m];
  const [H, S] = ([["H", system.hamiltonian], ["S", system.overlap]] as const).map(([name, A]) => {
    const layer = denseBlock(A, outer, outer, m), outward = denseBlock(A, inner, outer, m);
    const scale = Math.max(largestEntry(layer), largestEntry(outward));
    const faults = [
      longestReach(A, name, outer, inner, m),
      worstMismatch(layer, denseBlock(A, inner, inner, m), name, outer, inner),
    ];
    for (const { size, text } of faults) {
      if (size > tolerance * scale) {
        throw new RangeError(
          `Cannot continue the ${side} lead: ${text}, check the layer size of ${m} and that the ` +
            `orbitals at both ends are sorted by layer`,
        );
      }
      if (size > 1e-12 * scale) notes.push(`The ${side} lead is only nearly periodic: ${text}`);
    }
    return { layer, outward };
  });
  // Measured from the layer's own level, so that adding a multiple of S to H changes nothing.
  const level = H.layer.data[0] / (S.layer.data[0] || 1);
  const shifted = H.outward.data.map((h, k) => h - level * S.outward.data[k]);
  const hopping = largestEntry({ data: shifted });
  if (hopping === 0) {
    throw new RangeError(
      `Cannot continue the ${side} lead: its layers do not couple, check the layer size of ${m}`,
    );
  }
  return {
    layer: { hamiltonian: H.layer, overlap: S.layer },
    outward: { hamiltonian: H.outward, overlap: S.outward },
    hopping,
  };
}

/** Whether two leads are mirror images, so that one decimation serves both. */
export function isSameLead(a: Lead, b: Lead): boolean {
  return (["layer", "outward"] as const).every((block) =>
    (["hamiltonian", "overlap"] as const).every((matrix) =>
      a[block][matrix].data.every((value, k) => value === b[block][matrix].data[k])
    )
  );
}

/** The largest real or imaginary part. */
export function largestEntry({ data }: Pick<View, "data">): number {
  let largest = 0;
  for (let k = 0; k < data.length; k++) largest = Math.max(largest, Math.abs(data[k]));
  return largest;
}

function denseBlock(A: CsrMatrix, firstRow: number, firstColumn: number, size: number): View {
  const block = zeros(size, size, "complex"), width = A.scalar === "complex" ? 2 : 1;
  for (let i = 0; i < size; i++) {
    for (let k = A.rowStarts[firstRow + i]; k < A.rowStarts[firstRow + i + 1]; k++) {
      const j = A.columnIndices[k] - firstColumn;
      if (j < 0 || j >= size) continue;
      for (let part = 0; part < width; part++) {
        block.data[2 * (i + j * size) + part] = A.values[width * k + part];
      }
    }
  }
  return block;
}

/** The largest coupling of the outer layer to anything but itself and the inner one. */
function longestReach(A: CsrMatrix, name: string, outer: number, inner: number, m: number): Fault {
  const first = Math.min(outer, inner), { values } = A;
  let fault = NO_FAULT;
  for (let i = outer; i < outer + m; i++) {
    for (let k = A.rowStarts[i]; k < A.rowStarts[i + 1]; k++) {
      const j = A.columnIndices[k];
      if (j >= first && j < first + 2 * m) continue;
      const size = A.scalar === "real"
        ? Math.abs(values[k])
        : Math.hypot(values[2 * k], values[2 * k + 1]);
      if (size <= fault.size) continue;
      const entry = `|${name}(${i}, ${j})| = ${size.toPrecision(2)}`;
      fault = { size, text: `its outer layer couples past its neighbor, with ${entry}` };
    }
  }
  return fault;
}

function worstMismatch(a: View, b: View, name: string, outer: number, inner: number): Fault {
  let size = 0, worst = 0;
  for (let k = 0; k < a.data.length; k++) {
    const difference = Math.abs(a.data[k] - b.data[k]);
    if (difference > size) size = difference, worst = k >> 1;
  }
  const i = worst % a.rows, j = Math.floor(worst / a.rows);
  const [first, second] = [outer, inner].map((start) => `${name}(${start + i}, ${start + j})`);
  return {
    size,
    text: `its layers do not repeat, as ${first} and ${second} differ by ${size.toPrecision(2)}`,
  };
}
