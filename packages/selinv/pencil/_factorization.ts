import { together } from "@fermikit/blacs-grid";
import { scalarWidth } from "@fermikit/kernels";
import { largeArray } from "@fermikit/kernels/internal";
import { PivotError, SingularMatrixError } from "../errors.ts";
import { factor, type PivotLimits } from "../frontal/_factor.ts";
import { invert } from "../frontal/_invert.ts";
import { findPivotTiles } from "../frontal/_pivot_search.ts";
import { solve } from "../frontal/_solve.ts";
import type { Sweep } from "../frontal/_sweep.ts";
import { cutIntoTiles, delayVariables, raiseVariables, type TileTree } from "../layout/_delay.ts";
import { shiftedRows } from "../matrices/_rows.ts";
import type { Factorization, FactorOptions, PackedMatrix, Shift } from "../types.ts";
import { checkPacked, tracesOf } from "./_packed.ts";
import { Plan } from "./_plan.ts";
import { beginSweep, frontReporter, moveProblem, type Problem } from "./_problem.ts";

const DEFAULT_GROWTH_LIMIT = 1e4;
/** A smaller pivot cannot be told from the rounding errors before it. */
const PIVOT_FLOOR = 64 * Number.EPSILON;
/** A few scattered variables are raised one tile at a time, which needs no gathering. */
const RAISES = 3, FEW = 64;
const MAX_SEARCHES = 3;
const TRACE_TOLERANCE = 1e-6;

/**
 * Factors H − zS. Where pivots are too small, their variables are delayed to later tiles and the
 * factorization starts again. No value is ever perturbed. Collective.
 */
export function factorStably(
  problem: Problem,
  shift: Shift,
  options: FactorOptions,
): Factorization {
  const { growthLimit: growth = DEFAULT_GROWTH_LIMIT } = options;
  if (!(growth >= 10)) {
    throw new RangeError(`Cannot limit the growth to ${growth}: pass 10 or more`);
  }
  for (let attempt = 1, searches = 0, current = problem;; attempt++) {
    const sweep = beginSweep(current, shift, "factor"), { tree } = sweep.layout;
    const onFront = frontReporter(sweep.layout, "factor", options);
    const { rejected } = factor(sweep, { floor: PIVOT_FLOOR, growth }, onFront);
    if (rejected.length === 0) return factorizationOf(problem, current, sweep);

    const tiles = cutIntoTiles(tree, current.plan.blockSize);
    if (rejected.every((i) => tiles.parents[tiles.tileOf[i]] < 0)) {
      throw new SingularMatrixError("no pivot is left", tree.permutation[rejected[0]]);
    }
    let tileOf: Int32Array;
    if (searches === 0 && attempt <= RAISES && rejected.length <= FEW) {
      tileOf = raiseVariables(tiles, rejected);
    } else if (searches++ < MAX_SEARCHES) {
      // The margin allows for another order of the pivots within a tile.
      const limits = {
        floor: PIVOT_FLOOR * 4 ** searches,
        growth: Math.max(4, growth / 8 ** searches),
      };
      tileOf = searchOnOneRank(current, sweep, tiles, limits);
    } else throw new PivotError(`${rejected.length} rows have none after ${attempt} attempts`);
    const delayed = delayVariables(tiles, tileOf);
    current = moveProblem(problem, new Plan(problem.plan.setting, delayed, Infinity));
  }
}

function searchOnOneRank(
  problem: Problem,
  sweep: Sweep,
  tiles: TileTree,
  limits: PivotLimits,
): Int32Array {
  const { plan, entries, scalar, hamiltonian, overlap } = problem, { communicator } = plan;
  const offsets = new Int32Array(communicator.size + 1).fill(tiles.tree.size, 1);
  const gather = (values: Float64Array) => plan.unpack({ scalar, values }, entries, offsets);
  const A = shiftedRows(
    { hamiltonian: gather(hamiltonian), overlap: overlap && gather(overlap) },
    sweep.shift,
    sweep.scalar,
  );
  const search = () =>
    communicator.rank === 0 ? findPivotTiles(A.local, sweep, tiles, limits) : undefined;
  const errors = [PivotError, SingularMatrixError];
  return communicator.broadcastValue(together(communicator, search, { errors }), 0);
}

function factorizationOf(asked: Problem, factored: Problem, sweep: Sweep): Factorization {
  const { scalar } = sweep, { size } = sweep.layout.tree, width = scalarWidth(scalar);
  const { storage } = asked.plan.setting, { generation } = storage;
  const checkCurrent = (): void => {
    if (storage.generation === generation) return;
    throw new RangeError("Cannot use the factorization: its pencil has moved on, factor again");
  };
  return {
    size,
    scalar,
    solve(rightHandSides) {
      checkCurrent();
      checkRightHandSides(rightHandSides, size, width);
      return solve(sweep, rightHandSides);
    },
    selectedInverse(options = {}) {
      checkCurrent();
      const blank = ({ entries }: Problem) => ({
        scalar,
        values: largeArray(Float64Array, width * entries.sources.length),
      });
      const result = options.into ?? blank(asked);
      checkPacked(result, asked.entries, scalar);
      const inverse = factored === asked ? result : blank(factored);
      invert(sweep, inverse.values, frontReporter(sweep.layout, "invert", options));
      if (factored !== asked) {
        const rows = factored.plan.unpack(inverse, factored.entries);
        result.values.set(asked.plan.pack(rows, asked.entries).values);
      }
      if (asked.symmetry === "hermitian" && sweep.shift.im === 0) {
        checkTrace(asked, sweep.shift.re, result);
      }
      return result;
    },
  };
}

/** A real shift can lie on a level and still leave a pivot of noise. tr(G A) = n shows it. */
function checkTrace(problem: Problem, shift: number, inverse: PackedMatrix): void {
  const [hamiltonian, overlap] = tracesOf(problem, inverse), { size } = problem.plan.layout.tree;
  const rounding = Number.EPSILON * (Math.abs(hamiltonian.re) + Math.abs(shift * overlap.re));
  const error = Math.abs(hamiltonian.re - shift * overlap.re - size) + rounding;
  if (error <= TRACE_TOLERANCE * Math.sqrt(size)) return;
  throw new SingularMatrixError(`the trace of A A⁻¹ is off by ${error.toExponential(0)}`);
}

function checkRightHandSides(B: Float64Array, size: number, width: number): void {
  if (!(B instanceof Float64Array) || B.length % (width * size) !== 0) {
    throw new RangeError(
      `Cannot solve for ${B?.length} numbers: pass a Float64Array with ${width * size} for each ` +
        `${width === 2 ? "complex" : "real"} right-hand side`,
    );
  }
  for (let k = 0; k < B.length; k++) {
    if (Number.isFinite(B[k])) continue;
    throw new RangeError(
      `Cannot solve: number ${k} of the right-hand sides is ${B[k]}, pass finite ones`,
    );
  }
}
