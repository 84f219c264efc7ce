import { scalarWidth } from "@fermikit/kernels";
import type { BlockForm } from "../matrix/form.ts";
import { assemble } from "./assemble.ts";
import { type Batch, pickBatch, sortByKey } from "./batch.ts";
import { allocate, type BlockStorage, type BlockValues, copyNumbers } from "./storage.ts";

/** Blocks as they travel: all block rows, then all block columns; and the values without gaps. */
export interface Parcel {
  readonly places: Int32Array;
  readonly values: BlockValues;
}

/** Sends blocks to their owners in the form's layout, and sums them there. Collective. */
export function assembleAtOwners(form: BlockForm, batches: readonly Batch[]): BlockStorage {
  return assemble(form, batches.flatMap((batch) => route(form, batch)));
}

/** The blocks that this rank owns, from the batches of all ranks. Collective. */
export function route(form: BlockForm, batch: Batch): Batch[] {
  const { layout } = form, { communicator } = layout.grid;
  if (communicator.size === 1) return [batch];
  const owners = batch.rows.map((i, b) => layout.owner(i, batch.columns[b]));
  const { order, starts } = sortByKey(owners, communicator.size);
  const share = (rank: number): Batch =>
    pickBatch(batch, order.subarray(starts[rank], starts[rank + 1]));
  const nothing = pickBatch(batch, new Int32Array(0));
  const parcels = Array.from(
    { length: communicator.size },
    (_, rank) => pack(form, rank === communicator.rank ? nothing : share(rank)),
  );
  const places = communicator.allToAll(parcels.map((parcel) => parcel.places));
  const values = communicator.allToAll(parcels.map((parcel) => parcel.values));
  return places.map((_, rank) =>
    rank === communicator.rank
      ? share(rank)
      : { ...batch, ...unpack(form, { places: places[rank], values: values[rank] }) }
  );
}

/** Copies the blocks of a batch as they are, in the form's precision. */
export function pack(form: BlockForm, batch: Batch): Parcel {
  const count = batch.rows.length, places = new Int32Array(2 * count);
  places.set(batch.rows);
  places.set(batch.columns, count);
  const { offsets, length } = measure(form, places);
  const values = allocate(form.precision, length);
  for (let b = 0; b < count; b++) {
    copyNumbers(batch.values, batch.offsets[b], values, offsets[b], offsets[b + 1] - offsets[b]);
  }
  return { places, values };
}

/** The blocks of a parcel. */
export function unpack(
  form: BlockForm,
  { places, values }: Parcel,
): Pick<Batch, "rows" | "columns" | "offsets" | "values"> {
  const count = places.length / 2, { offsets } = measure(form, places);
  return { rows: places.subarray(0, count), columns: places.subarray(count), offsets, values };
}

/** Where the blocks at these places start when packed, and how many numbers they hold. */
export function measure(
  form: BlockForm,
  places: Int32Array,
): { offsets: Int32Array; length: number } {
  const count = places.length / 2, offsets = new Int32Array(count + 1);
  const { rows, columns } = form.layout, width = scalarWidth(form.scalar);
  let length = 0;
  for (let b = 0; b < count; b++) {
    offsets[b + 1] = length += width * rows.sizes[places[b]] * columns.sizes[places[count + b]];
  }
  return { offsets, length };
}
