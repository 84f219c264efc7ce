// Tests of definiteness, which check the overlap and bound the levels from below.

import type { Kernels, View } from "@fermikit/kernels";
import type { Device, Lead } from "../device/device.ts";
import { Algebra } from "./_algebra.ts";
import { blockRow } from "./_block_row.ts";
import { decimate } from "./_decimation.ts";
import { outerCorner, SIDES } from "./_green_function.ts";

/** The wave vectors at which a lead is tested. */
const WAVE_VECTORS = 12;

/** Refuses an overlap that is not positive definite in the device or in a lead. */
export function checkOverlap(device: Device, kernels: Kernels): void {
  const algebra = new Algebra(kernels, { re: 0, im: 0 });
  const refuse = (place: string, remedy: string): RangeError =>
    new RangeError(`Cannot use the overlap: it is not positive definite in ${place}, ${remedy}`);
  if (!isDeviceDefinite(algebra, device, 1, 0, [])) {
    throw refuse("the device", "check that H and S are not swapped");
  }
  if (!device.leads.every((lead) => isLeadDefinite(algebra, lead, 1, 0))) {
    throw refuse("a lead", "check that no overlap reaches past the next layer");
  }
}

/** An energy well below the leads' bands and the device's bound states. */
export function energyBelowSpectrum(device: Device, kernels: Kernels, broadening: number): number {
  const { hamiltonian: H, overlap: S } = device.leads[0].layer;
  const start = H.data[0] / S.data[0];
  for (let depth = device.leads[0].hopping; depth < 1e100; depth *= 2) {
    const energy = start - depth, algebra = new Algebra(kernels, { re: energy, im: broadening });
    if (!device.leads.every((lead) => isLeadDefinite(algebra, lead, -energy, 1))) continue;
    // With the leads definite, H − ES is so if its Schur complement H − ES + Σ is.
    const selfEnergies = device.leads.map((lead) => decimate(algebra, lead).selfEnergy);
    if (isDeviceDefinite(algebra, device, -energy, 1, selfEnergies)) return energy - depth;
  }
  throw new RangeError("Cannot bound the levels from below: check that the overlap is definite");
}

/** Whether αS(k) + βH(k) is positive definite. */
function isLeadDefinite(algebra: Algebra, lead: Lead, alpha: number, beta: number): boolean {
  const [layer, outward] = [lead.layer, lead.outward].map(({ hamiltonian, overlap }) =>
    algebra.sum(alpha, overlap, beta, hamiltonian)
  );
  for (let point = 0; point < WAVE_VECTORS; point++) {
    const k = 2 * Math.PI * point / WAVE_VECTORS, re = Math.cos(k), im = Math.sin(k);
    const bloch = algebra.sum(1, layer, { re, im }, outward);
    algebra.kernels.add("adjoint", { re, im: -im }, outward, 1, bloch);
    if (algebra.kernels.potrf("lower", bloch) >= 0) return false;
  }
  return true;
}

/** Whether αS + βH plus the leads' corners has a Cholesky factor. */
function isDeviceDefinite(
  algebra: Algebra,
  device: Device,
  alpha: number,
  beta: number,
  corners: readonly View[],
): boolean {
  const { kernels } = algebra, last = device.blocks.starts.length - 2;
  for (let block = 0, previous: View | undefined; block <= last; block++) {
    const [, pivot, upper] = blockRow(algebra, device, block, { re: alpha, im: 0 }, beta);
    for (const side of SIDES) {
      if (!corners[side] || block !== side * last) continue;
      kernels.add("none", 1, corners[side], 1, outerCorner(side, pivot, device.layerSize));
    }
    if (previous) kernels.gemmt("lower", "adjoint", "none", -1, previous, previous, 1, pivot);
    if (kernels.potrf("lower", pivot) >= 0) return false;
    kernels.trsm("left", "lower", "none", "general", 1, pivot, previous = upper);
  }
  return true;
}
