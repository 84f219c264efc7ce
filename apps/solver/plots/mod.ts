/**
 * The command line's pictures, as SVG text. They need no DOM.
 *
 * @example
 * ```ts
 * import { plotDos } from "@fermikit/solver/plots";
 * import { assertStringIncludes } from "@std/assert";
 *
 * const svg = plotDos({ energies: [-1, 0, 1], dos: [0, 2, 0] }, { unit: "ev" });
 * assertStringIncludes(svg, "Energy (eV)");
 * ```
 *
 * @module
 */

export { type EnergyPlotOptions, plotDos, plotElectrons, plotTransmission } from "./curves.ts";
export { plotSparsity } from "./sparsity.ts";
