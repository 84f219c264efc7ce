import { together } from "@fermikit/blacs-grid";
import { largeArray } from "@fermikit/kernels/internal";
import { PivotBlock } from "../frontal/_pivot_block.ts";
import type { Sweep } from "../frontal/_sweep.ts";
import type { Layout } from "../layout/_types.ts";

type Arrays = Pick<
  Sweep,
  "workspace" | "mailbox" | "upper" | "lower" | "panels" | "pivots" | "weights"
>;

const NONE = new Float64Array(0);

/** The memory of a factorization. It grows on demand and is reused from shift to shift. */
export class Storage {
  /** Counts the times that the contents were given up. */
  generation = 0;
  readonly #arrays = new Map<string, Float64Array>();
  #pivots: PivotBlock | undefined;

  /** Room for a layout, with the given numbers per entry of either half of the factor. Collective. */
  claim(layout: Layout, upperWidth: number, lowerWidth: number): Arrays {
    this.generation++;
    return together(layout.communicator, () => {
      if (!this.#pivots || this.#pivots.order.length < layout.widestTile) {
        this.#pivots = new PivotBlock(layout.widestTile);
      }
      const panel = 2 * layout.panelSize, panels = this.#array("panels", 5 * panel);
      // The workspace is always sized for complex entries: pages that stay untouched cost nothing.
      return {
        workspace: this.#array("workspace", 2 * layout.workspaceSize),
        mailbox: this.#array("messages", 2 * layout.mailboxSizes[lowerWidth > 0 ? 1 : 0]),
        upper: this.#array("factor", upperWidth * layout.upperSize),
        lower: this.#array("lower factor", lowerWidth * layout.lowerSize),
        panels: [0, 1, 2, 3, 4].map((k) => panels.subarray(k * panel, (k + 1) * panel)),
        weights: this.#array("scaling", layout.tree.size),
        pivots: this.#pivots,
      };
    });
  }

  release(): void {
    this.generation++;
    // Where the engine can, this returns the memory now and not at some later collection.
    for (const { buffer } of this.#arrays.values()) (buffer as ArrayBuffer).transfer?.(0);
    this.#arrays.clear();
  }

  #array(name: string, length: number): Float64Array {
    if (length === 0) return NONE;
    if ((this.#arrays.get(name)?.length ?? 0) < length) {
      this.#arrays.delete(name);
      try {
        this.#arrays.set(name, largeArray(Float64Array, length));
      } catch (cause) {
        const gigabytes = (8 * length / 1e9).toPrecision(3);
        throw new RangeError(
          `Cannot allocate ${gigabytes} GB for the ${name}: use more ranks per pole`,
          { cause },
        );
      }
    }
    return this.#arrays.get(name)!;
  }
}
