import type { Communicator } from "@fermikit/blacs-grid";
import { loadKernels, type Scalar } from "@fermikit/kernels";
import { evenSteps } from "../exchange/_panels.ts";
import { type End, keepOwnParcel, receiveParcels, sendParcels } from "../exchange/_transfer.ts";
import { TAG, type Transfer } from "../exchange/_transfer.ts";
import { copyLocal } from "../matrix/_entries.ts";
import { lines, overlap } from "../matrix/_parts.ts";
import { asDouble } from "../matrix/_precision.ts";
import type { DenseMatrix } from "../matrix/dense_matrix.ts";
import { withScalarOf } from "./_redistribute.ts";
import { CyclicWindow, type IndexMapFields, sliceMap } from "../matrix/_windows.ts";

/** Options of {@link copyBetweenGrids} and {@link startCopy}. */
export interface GridCopyOptions {
  /** A communicator with all ranks of both grids. All of its ranks make the call. */
  readonly communicator: Communicator;
}

/** A copy whose entries are on their way. */
export interface PendingCopy {
  /** Waits for the entries. The target is undefined until then. Later calls do nothing. */
  finish(): void;
}

/** What a rank tells the others about its matrix. */
interface Description {
  readonly text: string;
  readonly scalar: Scalar;
  readonly rowMap: IndexMapFields;
  readonly columnMap: IndexMapFields;
}

/** A whole copy goes in this many parts, which bounds the memory of the messages. */
const PARTS = 16;
const TAGS = 8192;
const copiesStarted = new WeakMap<Communicator, number>();

/**
 * Copies a matrix or view to one on another grid. A rank that is not in one of the grids passes
 * `undefined` for that matrix.
 */
export function copyBetweenGrids(
  source: DenseMatrix | undefined,
  target: DenseMatrix | undefined,
  options: GridCopyOptions,
): void {
  const { columns, start } = planCopy(source, target, options.communicator);
  for (const step of evenSteps(columns, Math.max(8, Math.ceil(columns / PARTS)))) {
    start(step.start, step.end).finish();
  }
}

/**
 * Sends the entries for {@link copyBetweenGrids} and returns. The source may change at once, and
 * several copies may be under way and finish in any order.
 */
export function startCopy(
  source: DenseMatrix | undefined,
  target: DenseMatrix | undefined,
  options: GridCopyOptions,
): PendingCopy {
  const { columns, start } = planCopy(source, target, options.communicator);
  return start(0, columns);
}

function planCopy(
  source: DenseMatrix | undefined,
  target: DenseMatrix | undefined,
  communicator: Communicator,
): { columns: number; start: (first: number, end: number) => PendingCopy } {
  const all = communicator.allGatherValue([describe(source), describe(target)]);
  const sources = all.map((pair) => pair[0]), targets = all.map((pair) => pair[1]);
  const from = agreedDescription("source", sources), to = agreedDescription("target", targets);
  const sameSize = from.rowMap.size === to.rowMap.size && from.columnMap.size === to.columnMap.size;
  if (!sameSize || (from.scalar === "complex" && to.scalar === "real")) {
    const remedy = sameSize ? "take the real part first" : "give them one size";
    throw new RangeError(`Cannot copy: got a ${from.text} and a ${to.text}, ${remedy}`);
  }
  if (source && target && overlap(source, target)) source = source.clone();
  const start = (first: number, end: number): PendingCopy => {
    const count = copiesStarted.get(communicator) ?? 0;
    copiesStarted.set(communicator, (count + 1) % TAGS);
    const sent = source && withScalarOf(to, asDouble(lines(source, "columns", first, end)));
    const part = target && lines(target, "columns", first, end), received = part && asDouble(part);
    const plan: Transfer = {
      communicator,
      kernels: (target ?? source)?.kernels ?? loadKernels(),
      source: describedEnd(sent, sources, first, end),
      target: describedEnd(received, targets, first, end),
      tag: TAG + 1 + count,
    };
    sendParcels(plan);
    keepOwnParcel(plan);
    let pending = true;
    return {
      finish() {
        if (!pending) return;
        pending = false;
        receiveParcels(plan);
        if (part !== received) copyLocal(received!, part!);
      },
    };
  };
  return { columns: from.columnMap.size, start };
}

function describe(A: DenseMatrix | undefined): Description | null {
  if (!A) return null;
  return { text: `${A}`, scalar: A.scalar, rowMap: { ...A.rowMap }, columnMap: { ...A.columnMap } };
}

/** The matrix that the ranks describe, if each place of its grid is there once. */
function agreedDescription(role: string, descriptions: (Description | null)[]): Description {
  const given = descriptions.filter((description) => description !== null);
  const places = new Set(given.map(({ rowMap, columnMap }) => `${rowMap.rank} ${columnMap.rank}`));
  const ranks = given.length === 0 ? 1 : given[0].rowMap.ranks * given[0].columnMap.ranks;
  if (
    given.length !== ranks || places.size !== ranks || given.some((d) => d.text !== given[0].text)
  ) {
    throw new RangeError(
      `Cannot copy between grids: ${given.length} ranks gave a ${role} for a grid of ${ranks}, ` +
        `pass one matrix on all ranks of its grid and undefined on the others`,
    );
  }
  return given[0];
}

function describedEnd(
  part: DenseMatrix | undefined,
  descriptions: (Description | null)[],
  first: number,
  end: number,
): End {
  return {
    local: part?.local,
    shareOf(rank) {
      const description = descriptions[rank];
      if (!description) return undefined;
      const columnMap = sliceMap(new CyclicWindow(description.columnMap), first, end - first);
      return { rowMap: new CyclicWindow(description.rowMap), columnMap };
    },
  };
}
