// A lead's self-energy solves Σ = A₀₁ (A₀₀ − Σ)⁻¹ A₁₀, with A = zS − H and layer 1 outside layer 0.
//
// Decimation (López Sancho, López Sancho and Rubio) doubles the length of a piece of the lead at
// each step. A piece with two hard ends has sharp levels, and all digits are lost when the energy
// hits one, as the center of a band does. So the piece ends in an absorbing wall Σ₀ = −iγ here, and
// the unknown is Y = Σ − Σ₀. Soon only the modes that travel get through the piece, and the steps
// go on in their small subspace.
//
// Rounding errors repeat with the period of the pieces, and reflect waves that fit it. Another round,
// with the last Σ as the wall, removes what they leave.

import { type View, zeros } from "@fermikit/kernels";
import type { Lead } from "../device/device.ts";
import { TransportError } from "../transport_error.ts";
import type { Algebra } from "./_algebra.ts";

/** A piece of the lead, as the map Y ↦ H + F Y (1 − G Y)⁻¹ E from its far end to its near end. */
interface Piece {
  readonly E: View;
  readonly F: View;
  readonly G: View;
  readonly H: View;
}

/** A lead at one energy. */
export interface Surface {
  /** The blocks of zS − H within a layer, to the next one outside, and back. */
  readonly layer: View;
  readonly outward: View;
  readonly inward: View;
  readonly selfEnergy: View;
  /** ‖Σ‖ / ‖A₀₁‖, which diverges at a level of the lead's surface. */
  readonly growth: number;
}

const MAX_DOUBLINGS = 100;
const MAX_ROUNDS = 3;
/** Smaller pieces are not worth compressing. */
const COMPRESSIBLE_SIZE = 12;

/** The lead at the algebra's energy, which lies above the real axis. */
export function decimate(algebra: Algebra, lead: Lead): Surface {
  const z = algebra.energy;
  const pencil = ({ hamiltonian, overlap }: Lead["layer"], op: "none" | "adjoint"): View =>
    algebra.sum(z, overlap, -1, hamiltonian, op);
  const layer = pencil(lead.layer, "none");
  const outward = pencil(lead.outward, "none"), inward = pencil(lead.outward, "adjoint");

  const { kernels } = algebra, coupling = kernels.norm(outward);
  let selfEnergy = algebra.scaled(
    { re: 0, im: -coupling / Math.sqrt(layer.rows) },
    algebra.identity(layer.rows),
  );
  for (let round = 0;; round++) {
    const dressed = algebra.sum(1, layer, -1, selfEnergy), G = algebra.inverse(dressed);
    const E = algebra.product(G, inward);
    const H = algebra.plusProduct(algebra.scaled(-1, selfEnergy), outward, E);
    const size = kernels.norm(selfEnergy), residual = kernels.norm(H) / (coupling + size);
    if (round > 0 && (residual <= 1e-12 || round === MAX_ROUNDS)) {
      if (!(residual <= 1e-9 && isRetarded(algebra, dressed, 1e-7 * coupling + 1e-13 * size))) {
        throw new TransportError(z, "rounding errors swamp the self-energy of a lead");
      }
      return { layer, outward, inward, selfEnergy, growth: size / coupling };
    }
    const F = algebra.product(outward, G);
    selfEnergy = algebra.sum(1, selfEnergy, 1, fixedPoint(algebra, { E, F, G, H }));
  }
}

/** Whether i (g − g†) has no eigenvalue below about 0, so that waves only leave through the lead. */
function isRetarded(algebra: Algebra, inverseOfG: View, slack: number): boolean {
  const shifted = algebra.sum(
    -1,
    algebra.spectral(inverseOfG),
    slack,
    algebra.identity(inverseOfG.rows),
  );
  return algebra.kernels.potrf("lower", shifted) < 0;
}

function fixedPoint(algebra: Algebra, piece: Piece): View {
  for (let step = 0; step < MAX_DOUBLINGS; step++) {
    const { E, F, G, H } = piece, normE = algebra.kernels.norm(E), normF = algebra.kernels.norm(F);
    if (normE * normF <= 1e-17) return H;
    if (!Number.isFinite(normE * normF)) break;
    const solve = algebra.solver(algebra.plusProduct(algebra.identity(G.rows), G, H, -1));
    /** The map between what enters through the columns of `right` and leaves by rows of `left`. */
    const twice = (left: Pick<Piece, "E" | "F">, right: Pick<Piece, "E" | "F">): Piece => {
      const WE = solve(right.E), WGF = solve(algebra.product(G, right.F));
      const FH = algebra.product(left.F, H);
      return {
        E: algebra.product(left.E, WE),
        F: algebra.plusProduct(algebra.product(left.F, right.F), FH, WGF),
        G: algebra.product(left.E, WGF),
        H: algebra.product(FH, WE),
      };
    };

    const negligible = 1e-14 * Math.max(1, normE * normF);
    const e = compress(algebra, E, negligible / normF);
    const f = e && compress(algebra, F, negligible / normE);
    if (e && f) {
      // With E = Uₑ Vₑ and F = U_f V_f, Y = H + U_f y Vₑ, where y solves a small problem alike.
      const y = fixedPoint(algebra, twice({ E: e.V, F: f.V }, { E: e.U, F: f.U }));
      return algebra.plusProduct(H, algebra.product(f.U, y), e.V);
    }
    piece = twice(piece, piece);
    algebra.kernels.add("none", 1, G, 1, piece.G);
    algebra.kernels.add("none", 1, H, 1, piece.H);
  }
  throw new TransportError(algebra.energy, "the decimation of a lead does not converge");
}

/** A = U V with a third of the rank, if that is so within the tolerance. By random sampling. */
function compress(algebra: Algebra, A: View, tolerance: number): { U: View; V: View } | undefined {
  const { kernels } = algebra, size = A.rows, rank = Math.ceil(size / 3);
  if (size < COMPRESSIBLE_SIZE) return undefined;
  const probes = zeros(size, rank, "complex");
  for (let k = 0, state = 1; k < probes.data.length; k++) {
    probes.data[k] = (state = (Math.imul(state, 1664525) + 1013904223) | 0) / 2 ** 31;
  }
  const range = algebra.product(A, probes), tau = new Float64Array(2 * rank);
  const T = zeros(rank, rank, "complex"), U = algebra.identity(size, rank);
  kernels.geqrf(range, tau);
  kernels.larft(range, tau, T);
  kernels.larfb("left", "none", range, T, U);
  const V = algebra.product(algebra.scaled(1, U, "adjoint"), A);
  return kernels.norm(algebra.plusProduct(A, U, V, -1)) <= tolerance ? { U, V } : undefined;
}
