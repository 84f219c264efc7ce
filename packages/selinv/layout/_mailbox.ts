import { heldBy, IndexPool, linkTo } from "./_link.ts";
import type { Front, Link, Piece } from "./_types.ts";

/**
 * Lays out the pieces that pass between subtrees and their shared parents. A rank's own updates
 * wait in its mailbox until all ranks reach the parent, so that no rank is held up in its subtrees.
 * Pieces of other ranks' subtrees pass through one place after those.
 */
export class MailboxLayout {
  readonly #pool = new IndexPool();
  /** The ends of the waiting pieces. The passing ones share it as their offsets. */
  readonly #ends: [number, number] = [0, 0];
  readonly #passing: [number, number] = [0, 0];

  /** The size of the mailbox, for upper triangles and for whole pieces. */
  get sizes(): [number, number] {
    return [this.#ends[0] + this.#passing[0], this.#ends[1] + this.#passing[1]];
  }

  /** Joins a subtree, whose root is given on its owner, to a shared front. */
  graft(parent: Front, root: Front | undefined, owner: number, variables: Int32Array): void {
    const { rows: { axis: down }, columns: { axis: across } } = parent;
    const linkOf = (front: Front, rank: number): Link => {
      const rows = heldBy(variables, down, Math.floor(rank / across.communicator.size));
      const columns = heldBy(variables, across, rank % across.communicator.size);
      return linkTo(front, rows, columns, this.#pool);
    };
    const exports: Piece[] = [];
    for (let rank = 0; root && rank < parent.communicator.size; rank++) {
      const link = linkOf(root, rank), sizes = sizesOf(link);
      exports.push({ link, sizes, offsets: [...this.#ends] });
      sizes.forEach((size, kind) => this.#ends[kind] += size);
    }
    const link = linkOf(parent, parent.communicator.rank), sizes = sizesOf(link);
    if (root) root.exports = exports;
    else sizes.forEach((size, kind) => this.#passing[kind] = Math.max(this.#passing[kind], size));
    const piece = { link, sizes, offsets: root ? exports[owner].offsets : this.#ends };
    parent.grafts = [...parent.grafts, { owner, piece, exports }];
  }
}

function sizesOf({ rows, columns }: Link): [number, number] {
  let upper = 0;
  for (let j = 0, height = 0; j < columns.length; j++) {
    while (height < rows.length && rows[height] <= columns[j]) height++;
    upper += height;
  }
  return [upper, rows.length * columns.length];
}
