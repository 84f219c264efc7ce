import { ProcessGrid, together } from "@fermikit/blacs-grid";
import type { ByteSource } from "@fermikit/dense-fm/internal";
import { BlockMatrix } from "../matrix/block_matrix.ts";
import { type BlockForm, formOf } from "../matrix/form.ts";
import { BlockLayout, checkConformal } from "../matrix/layout.ts";
import { assemble } from "../storage/assemble.ts";
import { type Batch, UNCHANGED } from "../storage/batch.ts";
import { measure, pack, type Parcel, route, unpack } from "../storage/route.ts";
import { allocate } from "../storage/storage.ts";
import { decodeHeader, type Take } from "./_header.ts";

/** Where the blocks of a file go. */
export interface BlockFileOptions {
  /** The ranks that get the blocks, in the cyclic distribution; by default this one alone. */
  readonly grid?: ProcessGrid;
  /** The owners instead, in a layout with the file's block sizes. */
  readonly layout?: BlockLayout;
  /** What errors call the file. */
  readonly name?: string;
}

type Refuse = (fault: string) => never;

/**
 * Reads what `encodeBlockMatrix` wrote, on any number of ranks. Only rank 0 needs the bytes; it
 * hands them on to their owners a section at a time. Collective.
 */
export function decodeBlockMatrix(
  source: Uint8Array | ByteSource | undefined,
  options: BlockFileOptions = {},
): BlockMatrix {
  const grid = options.layout?.grid ?? options.grid ?? new ProcessGrid(), { communicator } = grid;
  const refuse: Refuse = (fault) => {
    throw new RangeError(`Cannot read ${options.name ?? "the bytes"}: ${fault}`);
  };
  const onRoot = <T>(action: () => T): T | undefined =>
    together(communicator, () => communicator.rank === 0 ? action() : undefined);
  const { take, finish } = readerOf(source ?? new Uint8Array(), refuse);

  const header = communicator.broadcastValue(onRoot(() => decodeHeader(take, refuse)), 0);
  let form: BlockForm;
  try {
    form = formOf(
      new BlockLayout(header.rowSizes, { columnBlockSizes: header.columnSizes, grid }),
      header,
    );
  } catch {
    refuse("its block sizes are damaged, write it again");
  }
  if (options.layout) checkConformal("read into this layout", form.layout, options.layout);
  form = { ...form, layout: options.layout ?? form.layout };

  const nothing = { places: new Int32Array(), values: allocate(form.precision, 0) };
  const batches: Batch[] = [];
  for (;;) {
    const section = onRoot(() => readSection(form, take, refuse)) ?? nothing;
    if (communicator.broadcastValue(section.places.length, 0) === 0) break;
    const [mine] = route(form, { ...UNCHANGED, ...unpack(form, section) });
    // A copy of its own blocks lets rank 0 forget the rest of the section.
    const pins = communicator.rank === 0 && communicator.size > 1;
    batches.push(pins ? { ...mine, ...unpack(form, pack(form, mine)) } : mine);
  }
  onRoot(finish);
  const A = new BlockMatrix(form, assemble(form, batches));
  const repeats = batches.reduce((sum, batch) => sum + batch.rows.length, -A.blockCount);
  if (communicator.allReduceNumber(repeats, "max") > 0) {
    refuse("it repeats a block, write it again");
  }
  return A;
}

function readerOf(bytes: Uint8Array | ByteSource, refuse: Refuse) {
  const source: ByteSource = bytes instanceof Uint8Array
    ? { size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) }
    : bytes;
  let position = 0;
  const take: Take = (length) => {
    const part = position + length <= source.size ? source.read(position, length) : undefined;
    if (part?.length !== length) refuse(`it is truncated at ${source.size} bytes, write it again`);
    position += length;
    return new Uint8Array(part).buffer;
  };
  const finish = (): void => {
    if (position < source.size) {
      refuse(`${source.size - position} bytes follow its end, write it again`);
    }
  };
  return { take, finish };
}

function readSection(form: BlockForm, take: Take, refuse: Refuse): Parcel {
  const [count] = new Uint32Array(take(4)), places = new Int32Array(take(8 * count));
  const { rows, columns } = form.layout;
  for (let b = 0; b < count; b++) {
    const i = places[b], j = places[count + b];
    if (!rows.sizes[i] || !columns.sizes[j] || (form.symmetry !== "general" && i > j)) {
      refuse(`it cannot have a block at (${i}, ${j}), write it again`);
    }
  }
  const type = form.precision === "double" ? Float64Array : Float32Array;
  const values = new type(take(type.BYTES_PER_ELEMENT * measure(form, places).length));
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) refuse(`it holds ${values[k]}, check what made the matrix`);
  }
  return { places, values };
}
