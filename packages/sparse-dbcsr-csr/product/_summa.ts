// SUMMA for sparse blocks. Each rank of a grid row shows its share of A to the others in turn.
// The rows of B that this panel touches, and no others, then go round the grid column. A rank
// holds one foreign share of A and one of B at a time, and C never moves.

import type { Communicator, RunControls } from "@fermikit/blacs-grid";
import type { BlockMatrix } from "../matrix/block_matrix.ts";
import { assemble } from "../storage/assemble.ts";
import { batchOf } from "../storage/batch.ts";
import { blockNorms } from "../storage/norms.ts";
import { type BlockStorage, selectBlocks } from "../storage/storage.ts";
import { localProduct, type ProductPlan } from "./_local_product.ts";
import type { Operand } from "./_operand.ts";

/** A tag that keeps these messages apart from the caller's own. */
const TAG = 0x5a;

/** This rank's blocks of α A B, for plain general matrices in double precision on one grid. */
export function summa(
  A: BlockMatrix,
  B: BlockMatrix,
  plan: ProductPlan & RunControls,
  threshold: number,
): BlockStorage {
  const { grid } = A.layout, { size } = grid.communicator;
  const left = finiteOperand(A), right = B === A ? left : finiteOperand(B);
  let parts: BlockStorage[] = [], done = 0;
  for (let source = 0; source < grid.columns; source++) {
    const panel = broadcast(grid.rowCommunicator, left, source);
    for (const rows of neededRows(grid.columnCommunicator, panel, B, right)) {
      if (rows.blockColumns.length > 0) {
        parts.push(localProduct(panel, rows, plan, size === 1 ? threshold : 0));
      }
      // Summing only once the parts outweigh the largest keeps small halos from copying all of C.
      const lengths = parts.map((part) => part.values.length);
      if (lengths.reduce((a, b) => a + b, 0) > 2 * Math.max(0, ...lengths)) parts = [sum(parts)];
      plan.onProgress?.({ stage: "multiply", done: ++done, total: size });
    }
  }
  const C = sum(parts);
  if (size === 1 || threshold === 0) return C;
  const norms = blockNorms(C);
  return selectBlocks(C, (b) => !(norms[b] < threshold), true);

  function sum(terms: BlockStorage[]): BlockStorage {
    const filled = terms.filter((term) => term.blockColumns.length > 0);
    return filled.length === 1 ? filled[0] : assemble(plan.form, filled.map(batchOf));
  }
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
    values: new Float64Array(lengths[1]),
  };
  const { rowStarts, blockColumns, offsets, norms, values } = panel;
  for (const part of [rowStarts, blockColumns, offsets, norms, values]) ranks.broadcast(part, root);
  return panel;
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
    yield withNorms({
      rowStarts: ranks.receive(from, Int32Array, TAG),
      blockColumns: ranks.receive(from, Int32Array, TAG),
      offsets: ranks.receive(from, Int32Array, TAG),
      values: ranks.receive(from, Float64Array, TAG),
      arrangement: "packed",
    });
  }
}
