import type { Complex, View } from "@fermikit/kernels";
import { csrFromTriplets, type CsrMatrix, traceOfProduct } from "@fermikit/sparse-dbcsr-csr/csr";
import { IntegrationError } from "@fermikit/simpson-integration";
import type { Device } from "../device/device.ts";
import { type GreenFunction, outerRows, type Side, SIDES } from "../green/_green_function.ts";
import { energyBelowSpectrum } from "../green/_spectrum.ts";
import type { FillingOptions } from "../options.ts";
import { biasWindow, equilibriumContour, type Filling, fillingOf } from "./_contours.ts";
import { type Entries, gatherEntries, lowerEntries } from "./_entries.ts";
import { boundaryTrace, leadOverlaps } from "./_populations.ts";
import { type Observable, Session, type SharedIntegral } from "./_session.ts";

/** The electrons in a device. */
export interface OpenDensity {
  /** P on the device's pattern, spin included. Under bias it is complex, as it carries a current. */
  readonly density: CsrMatrix;
  /** The Mulliken population of the device: tr(P S), and half of the overlap with the leads. */
  readonly electrons: number;
  /** An estimate of the largest error of an entry, from the integration. */
  readonly error: number;
  /** The energies at which the Green's function was found. */
  readonly evaluations: number;
}

/**
 * The density matrix of a device between leads. Its equilibrium part, at the mean chemical
 * potential, comes from a contour in the upper half plane and includes the bound states. Under bias
 * each lead adds g ∫ G Γ G† (f_lead − f) dE / 2π along the real axis.
 *
 * @param device The device.
 * @param options The chemical potential, and the bias, temperature and tolerance.
 * @returns The density matrix and the electrons.
 */
export function openDensity(device: Device, options: FillingOptions): OpenDensity {
  const filling = fillingOf(options), session = new Session(device, options);
  const entries = lowerEntries(device), count = entries.rows.length;
  const biased = filling.bias !== 0, g = session.spinDegeneracy;
  const share = { ...filling, tolerance: filling.tolerance / g / (biased ? 4 : 1.25) };

  // Each part has the lower triangle for one spin, then the boundary's electrons per orbital.
  const parts = [equilibriumPart(session, share, entries)];
  if (biased) parts.push(...SIDES.map((side) => injectedPart(session, share, entries, side)));
  const total = (of: (part: SharedIntegral) => number) => parts.reduce((sum, p) => sum + of(p), 0);
  const scalar = biased ? "complex" : device.hamiltonian.scalar, step = scalar === "real" ? 2 : 1;
  const values = new Float64Array(2 * count / step);
  for (const { value } of parts) values.forEach((_, k) => values[k] += g * value[step * k]);
  for (let k = 0; k < count && scalar === "complex"; k++) {
    if (entries.rows[k] === entries.columns[k]) values[2 * k + 1] = 0;
  }
  const { size } = device, { rows: rowIndices, columns: columnIndices } = entries;
  const density = csrFromTriplets(
    { rows: size, columns: size, scalar, rowIndices, columnIndices, values },
    { mirror: "hermitian" },
  );
  const boundary = g * size * total(({ value }) => value[2 * count]);
  return {
    density,
    electrons: traceOfProduct(density, device.overlap).re + boundary,
    error: g * total(({ error }) => error),
    evaluations: total(({ evaluations }) => evaluations),
  };
}

/** i (I − I†) / 2π with I = ∫ f G dE. */
function equilibriumPart(session: Session, filling: Filling, entries: Entries): SharedIntegral {
  const { device, kernels, broadening, hopping } = session, length = 2 * entries.rows.length + 2;
  const below = session.onEachRank(() => energyBelowSpectrum(device, kernels, broadening));
  const { contour, poles, occupation } = equilibriumContour(filling, below, hopping);
  // For real H and S, G is symmetric. Otherwise its upper triangle follows the lower one.
  const mirrored = { rows: entries.columns, columns: entries.rows };
  const triangles = device.hamiltonian.scalar === "real" ? [entries] : [entries, mirrored];
  const weighted = (weight: (z: Complex) => Complex): Observable => (green, z) => {
    const rows = green.blockRows(), { re, im } = boundaryTrace(green, rows);
    const values = new Float64Array(triangles.length * length);
    triangles.forEach((triangle, k) => {
      gatherEntries(device, triangle, rows, values.subarray(k * length));
      values.set([re / device.size, im / device.size], (k + 1) * length - 2);
    });
    const size = values.length / 2;
    const view: View = {
      data: values,
      offset: 0,
      rows: size,
      columns: 1,
      stride: size,
      scalar: "complex",
    };
    kernels.scale(weight(z), view);
    return values;
  };

  const tolerance = Math.PI * filling.tolerance;
  // At kT = 0 the contour touches the real axis only at μ, so only a level there can stop it.
  const { value: I, error, evaluations } = blaming(
    filling.kT === 0
      ? "a level lies on the chemical potential, move that or raise the temperature"
      : undefined,
    () => session.integrate("density", weighted(occupation), contour, { tolerance }),
  );
  const residues = new Float64Array(I.length), residue = { re: 0, im: -2 * Math.PI * filling.kT };
  session.forEach("Fermi poles", poles, weighted(() => residue), (values) => {
    values.forEach((x, k) => residues[k] += x);
  });
  session.communicator.allReduce(residues, "sum");
  residues.forEach((x, k) => I[k] += x);

  const value = new Float64Array(length), upper = I.subarray(I.length - length);
  for (let k = 0; k < length; k += 2) {
    value[k] = -(I[k + 1] + upper[k + 1]) / (2 * Math.PI);
    value[k + 1] = (I[k] - upper[k]) / (2 * Math.PI);
  }
  return { value, error: error / Math.PI, evaluations: evaluations + poles.length };
}

/** Integrates, and gives this cause and remedy, if any, for a place too steep to resolve. */
function blaming<T>(cause: string | undefined, integrate: () => T): T {
  try {
    return integrate();
  } catch (error) {
    if (!(cause && error instanceof IntegrationError && error.reason === "singularity")) {
      throw error;
    }
    throw new IntegrationError(error, cause);
  }
}

/** ∫ G Γ G† (f_lead − f) dE / 2π: the states that come in from one lead. */
function injectedPart(
  session: Session,
  filling: Filling,
  entries: Entries,
  side: Side,
): SharedIntegral {
  const { device } = session, { chemicalPotential: mu, bias, tolerance } = filling;
  const potentials = [mu, side === 0 ? mu + bias / 2 : mu - bias / 2] as const;
  const { contour, intervals, excess } = biasWindow(filling, potentials, session.hopping);
  const integrand: Observable = (green, energy) => {
    const { algebra } = green, columns = green.columns(side), gamma = green.broadening(side);
    const weight = excess(energy.re) / (2 * Math.PI);
    const rows = columns.map((column, block) => {
      const left = algebra.product(column, gamma, weight);
      const against = (other?: View) => other && algebra.product(left, other, 1, "adjoint");
      return [against(columns[block - 1]), against(column)!, undefined] as const;
    });
    const values = new Float64Array(2 * entries.rows.length + 2);
    gatherEntries(device, entries, rows, values);
    const own = outerRows(side, columns.at(-side)!, device.layerSize);
    const corners = SIDES.map((end) => green.outerCorner(end, (block) => rows[block][1]));
    values[values.length - 2] = injectedBoundary(green, side, corners, own, weight) / device.size;
    return values;
  };
  return blaming(
    "a band edge or resonance in the bias window is too sharp, raise the tolerance or lower the bias",
    () => session.integrate("bias window", integrand, contour, { tolerance, intervals }),
  );
}

/**
 * The population in the overlap with the leads, of injected states with these outer corners. Into
 * the other lead they only go out. In their own they are all states, less those that only go out.
 */
function injectedBoundary(
  green: GreenFunction,
  side: Side,
  corners: readonly View[],
  ownG: View,
  weight: number,
): number {
  const { algebra } = green, overlaps = SIDES.map((end) => leadOverlaps(green, end));
  const { outgoing, mean } = overlaps[side];
  const [left, right] = SIDES.map((end) => algebra.trace(overlaps[end].outgoing, corners[end]).re);
  const all = -2 * algebra.trace(mean, ownG).im;
  return left + right + weight * (all - algebra.trace(outgoing, algebra.spectral(ownG)).re);
}
