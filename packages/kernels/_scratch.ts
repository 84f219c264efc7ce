import { type Scalar, scalarWidth } from "./scalar.ts";
import { type View, zeros } from "./view.ts";

/** A temporary matrix whose storage grows as needed and is kept for the next call. */
export class Scratch {
  readonly #view: View = zeros(0, 0);

  /** A matrix with arbitrary contents, valid until the next `take`. */
  take(rows: number, columns: number, scalar: Scalar): View {
    const view = this.#view, length = rows * columns * scalarWidth(scalar);
    if (view.data.length < length) view.data = new Float64Array(Math.ceil(1.5 * length));
    view.rows = view.stride = rows;
    view.columns = columns;
    view.scalar = scalar;
    return view;
  }
}
