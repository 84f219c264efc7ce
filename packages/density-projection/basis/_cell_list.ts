import type { Position } from "./shell.ts";

/** Cell coordinates wrap at this period, so that three of them make one safe integer. */
const PERIOD = 2 ** 17;

export function squaredDistance(a: Position, b: Position): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;
}

/** Finds the points near a position in constant time. Only cells that hold points take memory. */
export class CellList {
  readonly #points: readonly Position[];
  readonly #reach: number;
  readonly #cells = new Map<number, number[]>();

  constructor(points: readonly Position[], reach: number) {
    this.#points = points;
    this.#reach = reach;
    points.forEach((point, index) => {
      const key = this.#key(point, 0, 0, 0);
      const cell = this.#cells.get(key);
      if (cell) cell.push(index);
      else this.#cells.set(key, [index]);
    });
  }

  /** The indices of the points within reach of `position`. */
  near(position: Position): number[] {
    const found: number[] = [];
    for (let neighbor = 0; neighbor < 27; neighbor++) {
      const [dx, dy, dz] = [neighbor % 3, Math.floor(neighbor / 3) % 3, Math.floor(neighbor / 9)];
      for (const index of this.#cells.get(this.#key(position, dx - 1, dy - 1, dz - 1)) ?? []) {
        if (squaredDistance(this.#points[index], position) <= this.#reach ** 2) found.push(index);
      }
    }
    return found;
  }

  #key([x, y, z]: Position, dx: number, dy: number, dz: number): number {
    const cell = (u: number, step: number) => (Math.floor(u / this.#reach) + step) & (PERIOD - 1);
    return (cell(x, dx) * PERIOD + cell(y, dy)) * PERIOD + cell(z, dz);
  }
}
