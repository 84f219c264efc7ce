// Calls into LAPACK's Fortran interface, where everything goes by reference. These routines run
// long, so convenience matters more than the cost of a call.

import { LapackError } from "../lapack.ts";
import { type Scalar, scalarWidth } from "../scalar.ts";
import type { View } from "../view.ts";
import { leading } from "./_addresses.ts";
import { largeArray } from "./huge_pages.ts";

/** An integer, a letter, an array, a matrix with its leading dimension, or a workspace. */
export type Argument = number | string | Float64Array | Int32Array | View | Workspace;

/** An array followed by its length, which the routine is first asked for. */
interface Workspace {
  readonly work: Scalar | "integer";
}

/** Calls a routine with all its arguments but the status, and returns that, or 0 if it has none. */
export type Fortran = (routine: string, ...args: Argument[]) => number;

type Foreign = (...args: (ArrayBufferView | bigint)[]) => void;

/** Binds routines as they are first called. Returns nothing when the library has no LAPACK. */
export function openFortran(path: string): Fortran | undefined {
  const probe = Deno.dlopen(path, { zhegvd_: { type: "pointer", optional: true } });
  const present = probe.symbols.zhegvd_ !== null;
  probe.close();
  if (!present) return undefined;

  const bound = new Map<string, Foreign>();
  function call(
    routine: string,
    args: Argument[],
    work: Map<Workspace, ArrayBufferView[]>,
  ): number {
    const info = new Int32Array(1);
    const buffers = args.flatMap((x) => isWorkspace(x) ? work.get(x)! : toBuffers(x));
    // Fortran passes the length of each string after the other arguments.
    const lengths = args.filter((x) => typeof x === "string").map(() => 1n);
    const values = [...buffers, info, ...lengths];
    if (!bound.has(routine)) {
      const parameters = values.map((x) => typeof x === "bigint" ? "usize" : "buffer");
      const { symbols } = Deno.dlopen(path, {
        run: { name: `${routine}_`, parameters, result: "void" },
      });
      bound.set(routine, symbols.run as Foreign);
    }
    bound.get(routine)!(...values);
    if (info[0] < 0) throw new LapackError(routine, info[0]);
    return info[0];
  }

  return (routine, ...args) => {
    const work = new Map(args.filter(isWorkspace).map((x) => [x, allocate(x, 1, -1)]));
    if (work.size > 0) call(routine, args, work);
    for (const [x, [answer]] of work) {
      const length = Math.ceil(answer[0]);
      if (!(length >= 0 && length < 2 ** 31)) {
        throw new RangeError(
          `Cannot run ${routine}: its workspace passes 2³¹ entries, use more ranks`,
        );
      }
      work.set(x, allocate(x, Math.max(1, length), Math.max(1, length)));
    }
    return call(routine, args, work);
  };
}

function isWorkspace(x: Argument): x is Workspace {
  return typeof x === "object" && "work" in x;
}

function allocate(
  { work }: Workspace,
  length: number,
  declared: number,
): (Float64Array | Int32Array)[] {
  const array = work === "integer"
    ? new Int32Array(length)
    : largeArray(Float64Array, length * scalarWidth(work));
  return [array, Int32Array.of(declared)];
}

function toBuffers(x: Exclude<Argument, Workspace>): ArrayBufferView[] {
  if (typeof x === "number") return [Int32Array.of(x)];
  if (typeof x === "string") return [Uint8Array.of(x.charCodeAt(0))];
  if (ArrayBuffer.isView(x)) return [x];
  return [
    x.data.subarray(x.offset * scalarWidth(x.scalar)),
    Int32Array.of(Math.max(1, leading(x))),
  ];
}
