// Buffers for panels, shared by all operations of a thread so that loops allocate nothing.

import { type Scalar, scalarWidth, type View } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";

/** "pack" belongs to transfers and "stage" to `spread`; the others to whoever is computing. */
export type Slot = "pack" | "stage" | "left" | "right" | "block";

// A weak reference holds until the running task ends, and then lets the memory go.
let buffers: WeakRef<Partial<Record<Slot, Float64Array>>> | undefined;

/**
 * A contiguous view with arbitrary contents, valid until the slot is taken again. A loop whose
 * panels grow gives the entries of its largest as `reserve`.
 */
export function scratch(
  slot: Slot,
  rows: number,
  columns: number,
  scalar: Scalar,
  reserve = 0,
): View {
  let slots = buffers?.deref();
  if (!slots) buffers = new WeakRef(slots = {});
  const width = scalarWidth(scalar);
  let data = slots[slot];
  if (!data || data.length < width * rows * columns) {
    data = slots[slot] = largeArray(Float64Array, width * Math.max(rows * columns, reserve));
  }
  return { data, offset: 0, rows, columns, stride: Math.max(1, rows), scalar };
}

/** Lets go of the buffers now, so that what the next operation needs can be measured. */
export function releaseScratch(): void {
  buffers = undefined;
}

export function isContiguous(view: View): boolean {
  return view.stride === view.rows || view.columns <= 1;
}

/** The numbers of a contiguous view, not copied. */
export function numbersOf({ data, offset, rows, columns, scalar }: View): Float64Array {
  const width = scalarWidth(scalar);
  return data.subarray(width * offset, width * (offset + rows * columns));
}
