// SUMMA for sparse blocks. The ranks of a grid row show each other their shares of A, a panel at a
// time. The rows of B that a panel touches, and no others, then go round the grid column. C never
// moves. A panel holds at most two ranks' shares, or more where those are small.

import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import { largeArray } from "@fermikit/kernels/internal";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import type { BlockForm } from "../matrix/form.ts";
import { assemble } from "../storage/assemble.ts";
import { batchOf } from "../storage/batch.ts";
import { blockNorms } from "../storage/norms.ts";
import { type BlockStorage, selectBlocks } from "../storage/storage.ts";
import { localProduct, type ProductPlan } from "./_local_product.ts";
import type { Operand } from "./_operand.ts";

/** A tag that keeps these messages apart from the caller's own. */
const TAG = 0x5a;

/** Shares are merged up to this many numbers, since each further panel costs a sum of results. */
const SMALL_PANEL = 2 ** 20;

/** This rank's blocks of α A B, for plain general matrices in double precision on one grid. */
export function summa(
  A: BlockMatrix,
  B: BlockMatrix,
  plan: ProductPlan & RunControls,
  threshold: number,
): BlockStorage {
  const { grid } = A.layout, left = finiteOperand(A), right = B === A ? left : finiteOperand(B);
  const [leftShare, rightShare] = [left, right]
    .map(({ values }) => grid.communicator.allReduceNumber(values.length + 1, "max"));
  const sources = Math.min(grid.columns, Math.max(2, Math.floor(SMALL_PANEL / leftShare)));
  const room = Math.max(2 * rightShare, SMALL_PANEL);
  let parts: BlockStorage[] = [];
  for (let first = 0; first < grid.columns; first += sources) {
    const count = Math.min(sources, grid.columns - first);
    const shares = Array.from(
      { length: count },
      (_, k) => broadcast(grid.rowCommunicator, left, first + k),
    );
    const panel = merged(A, shares);
    let pieces: Operand[] = [];
    for (const piece of neededRows(grid.columnCommunicator, panel, B, right)) {
      if (totalLength([...pieces, piece]) > room) addProduct(panel, pieces), pieces = [];
      pieces.push(piece);
    }
    if (count === grid.columns && parts.length === 0) {
      const whole = localProduct(panel, merged(B, pieces), plan, threshold);
      plan.onProgress?.({ stage: "multiply", done: count, total: count });
      return whole;
    }
    addProduct(panel, pieces);
    plan.onProgress?.({ stage: "multiply", done: first + count, total: grid.columns });
  }
  const C = sum(plan.form, parts), norms = blockNorms(C);
  return selectBlocks(C, (b) => !(norms[b] < threshold), true);

  function addProduct(panel: Operand, pieces: Operand[]): void {
    parts.push(localProduct(panel, merged(B, pieces), plan, 0));
    // Summing only once the parts outweigh the largest keeps small halos from copying all of C.
    const largest = Math.max(...parts.map(({ values }) => values.length));
    if (totalLength(parts) > 2 * largest) parts = [sum(plan.form, parts)];
  }
}

function totalLength(terms: readonly BlockStorage[]): number {
  return terms.reduce((total, { values }) => total + values.length, 0);
}

function sum(form: BlockForm, terms: readonly BlockStorage[]): BlockStorage {
  const filled = terms.filter((term) => term.blockColumns.length > 0);
  return filled.length === 1 ? filled[0] : assemble(form, filled.map(batchOf));
}

function merged(form: BlockForm, pieces: readonly Operand[]): Operand {
  const storage = sum(form, pieces);
  return pieces.find((piece) => piece === storage) ?? withNorms(storage);
}

function withNorms(storage: BlockStorage): Operand {
  return { ...storage, values: storage.values as Float64Array, norms: blockNorms(storage) };
}

function finiteOperand(A: BlockMatrix): Operand {
  const operand = withNorms(A.storage), finite = operand.norms.every(Number.isFinite);
  if (A.layout.grid.communicator.allReduceNumber(finite ? 1 : 0, "min") === 0) {
    throw new RangeError(
      `Cannot multiply: a ${A.rows} × ${A.columns} factor holds NaN or infinity, check its source`,
    );
  }
  return operand;
}

function broadcast(ranks: Communicator, mine: Operand, root: number): Operand {
  if (ranks.size === 1) return mine;
  const lengths = Int32Array.of(mine.blockColumns.length, mine.values.length);
  ranks.broadcast(lengths, root);
  const panel = ranks.rank === root ? mine : {
    ...mine,
    rowStarts: new Int32Array(mine.rowStarts.length),
    blockColumns: new Int32Array(lengths[0]),
    offsets: new Int32Array(lengths[0] + 1),
    norms: new Float64Array(lengths[0]),
    values: largeArray(Float64Array, lengths[1]),
  };
  const { rowStarts, blockColumns, offsets, norms, values } = panel;
  for (const part of [rowStarts, blockColumns, offsets, norms, values]) ranks.broadcast(part, root);
  return panel;
}

function receiveRows(ranks: Communicator, from: number): Operand {
  const [rowStarts, blockColumns, offsets] = [0, 1, 2].map(() =>
    ranks.receive(from, Int32Array, TAG)
  );
  const values = largeArray(Float64Array, offsets[blockColumns.length]);
  ranks.receiveInto(from, values, TAG);
  return withNorms({ rowStarts, blockColumns, offsets, values, arrangement: "packed" });
}

/** The block rows of B that a panel of A touches, from one rank of the grid column at a time. */
function* neededRows(
  ranks: Communicator,
  panel: Operand,
  B: BlockMatrix,
  mine: Operand,
): Generator<Operand> {
  const { rank, size } = ranks, { owners } = B.layout.rows;
  if (size === 1) return yield mine;
  const needed = new Uint8Array(owners.length);
  for (const k of panel.blockColumns) needed[k] = 1;
  const wishes = Array.from({ length: size }, (): number[] => []);
  needed.forEach((flag, k) => flag && wishes[owners[k]].push(k));
  const requests = ranks.allToAll(wishes.map((rows) => Int32Array.from(rows)));
  yield mine;
  for (let shift = 1; shift < size; shift++) {
    const to = (rank + shift) % size, from = (rank + size - shift) % size;
    needed.fill(0);
    for (const k of requests[to]) needed[k] = 1;
    const { rowStarts, blockColumns, offsets, values } = selectBlocks(
      mine,
      (_, k) => needed[k] > 0,
    );
    for (const part of [rowStarts, blockColumns, offsets, values]) ranks.send(to, part, TAG);
    yield receiveRows(ranks, from);
  }
}
