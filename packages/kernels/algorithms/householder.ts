// Householder reflectors in LAPACK's conventions, blocked in the compact WY form Q = I − V T V†.

import { Scratch } from "../_scratch.ts";
import type { Kernels, Side } from "../kernels.ts";
import { type Complex, reciprocal, scalarWidth } from "../scalar.ts";
import { entryOf, setEntry, subview, type View, zeros } from "../view.ts";
import { splitColumns, splitRows, splitTriangle } from "./halves.ts";

/** The most reflectors that are applied as one block. */
const PANEL = 48;

const projection = /* @__PURE__ */ new Scratch();

/** Overwrites x with β and the reflector's v, and returns its τ. */
export function makeReflector(kernels: Kernels, x: View): Complex {
  const tail = (x.columns === 1 ? splitRows : splitColumns)(x, 1)[1];
  const { re, im } = entryOf(x, 0, 0), rest = kernels.norm(tail);
  if (rest === 0 && im === 0) return { re: 0, im: 0 };
  const beta = (re >= 0 ? -1 : 1) * Math.hypot(re, im, rest);
  if (Math.abs(beta) < 2 ** -960) {
    // Near underflow, β has lost digits and its reciprocal may overflow.
    kernels.scale(2 ** 500, x);
    const tau = makeReflector(kernels, x);
    setEntry(x, 0, 0, entryOf(x, 0, 0).re * 2 ** -500);
    return tau;
  }
  kernels.scale(reciprocal(re - beta, im), tail);
  setEntry(x, 0, 0, beta);
  return { re: (beta - re) / beta, im: -im / beta };
}

/** A = Q R, a panel at a time. */
export function factorQr(kernels: Kernels, A: View, tau: Float64Array): void {
  const steps = Math.min(A.rows, A.columns), width = scalarWidth(A.scalar);
  const T = zeros(Math.min(PANEL, steps), Math.min(PANEL, steps), A.scalar);
  for (let j = 0; j < steps; j += PANEL) {
    const count = Math.min(PANEL, steps - j), block = subview(T, 0, 0, count, count);
    const [V, rest] = splitColumns(subview(A, j, j, A.rows - j, A.columns - j), count);
    factorPanel(kernels, V, block);
    for (let k = 0; k < count; k++) {
      const { re, im } = entryOf(block, k, k);
      tau[(j + k) * width] = re;
      if (width === 2) tau[2 * (j + k) + 1] = im;
    }
    applyBlockReflector(kernels, "left", "adjoint", V, block, rest);
  }
}

/** Elmroth and Gustavson's recursion, which finds T along with the reflectors. */
function factorPanel(kernels: Kernels, V: View, T: View): void {
  if (V.columns === 1) return setEntry(T, 0, 0, makeReflector(kernels, V));
  const [T1, , T2] = splitTriangle("upper", T), [V1, right] = splitColumns(V, T1.rows);
  factorPanel(kernels, V1, T1);
  applyBlockReflector(kernels, "left", "adjoint", V1, T1, right);
  factorPanel(kernels, splitRows(right, T1.rows)[1], T2);
  joinReflectors(kernels, V, T);
}

/** The upper triangle of T for the reflectors in V. */
export function formBlockReflector(kernels: Kernels, V: View, tau: Float64Array, T: View): void {
  const width = scalarWidth(V.scalar);
  if (V.columns === 1) return setEntry(T, 0, 0, { re: tau[0], im: width === 2 ? tau[1] : 0 });
  const [T1, , T2] = splitTriangle("upper", T), [V1, right] = splitColumns(V, T1.rows);
  formBlockReflector(kernels, V1, tau, T1);
  formBlockReflector(kernels, splitRows(right, T1.rows)[1], tau.subarray(T1.rows * width), T2);
  joinReflectors(kernels, V, T);
}

/** T₁₂ = −T₁ V₁† V₂ T₂. */
function joinReflectors(kernels: Kernels, V: View, T: View): void {
  const [T1, T12, T2] = splitTriangle("upper", T), cut = T1.rows;
  const [middle, bottom] = splitRows(splitRows(V, cut)[1], T2.rows);
  const [V21, V22] = splitColumns(middle, cut), [V31, V32] = splitColumns(bottom, cut);
  kernels.copy("adjoint", V21, T12);
  kernels.trmm("right", "lower", "none", "unit", 1, V22, T12);
  kernels.gemm("adjoint", "none", 1, V31, V32, 1, T12);
  kernels.trmm("left", "upper", "none", "general", -1, T1, T12);
  kernels.trmm("right", "upper", "none", "general", 1, T2, T12);
}

/** C −= V op(T) V† C on the left, or C V op(T) V† on the right. */
export function applyBlockReflector(
  kernels: Kernels,
  side: Side,
  op: "none" | "adjoint",
  V: View,
  T: View,
  C: View,
): void {
  const left = side === "left", [V1, V2] = splitRows(V, V.columns);
  const [C1, C2] = (left ? splitRows : splitColumns)(C, V.columns);
  const W = projection.take(C1.rows, C1.columns, C.scalar);
  kernels.copy("none", C1, W);
  kernels.trmm(side, "lower", left ? "adjoint" : "none", "unit", 1, V1, W);
  if (left) kernels.gemm("adjoint", "none", 1, V2, C2, 1, W);
  else kernels.gemm("none", "none", 1, C2, V2, 1, W);
  kernels.trmm(side, "upper", op, "general", -1, T, W);
  if (left) kernels.gemm("none", "none", 1, V2, W, 1, C2);
  else kernels.gemm("none", "adjoint", 1, W, V2, 1, C2);
  kernels.trmm(side, "lower", left ? "none" : "adjoint", "unit", 1, V1, W);
  kernels.add("none", 1, W, 1, C1);
}
