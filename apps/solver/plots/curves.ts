import type { EnergyUnit } from "@fermikit/matrix-io";
import { figure, UNIT_SYMBOLS } from "../output/text.ts";
import { ACCENT, axis, INK, render } from "./_chart.ts";

/** What a plot against energy needs besides its curve. */
export interface EnergyPlotOptions {
  /** The unit of the energies. */
  readonly unit: EnergyUnit;
  /** Marked by a vertical line. */
  readonly chemicalPotential?: number;
}

/** The density of states against energy, as SVG. */
export function plotDos(
  curve: { readonly energies: ArrayLike<number>; readonly dos: ArrayLike<number> },
  options: EnergyPlotOptions,
): string {
  const y = `Density of states (1/${UNIT_SYMBOLS[options.unit]})`;
  return plotCurve([curve.energies, curve.dos], { x: "Energy", y, filled: true }, options);
}

/** The transmission against energy, as SVG. */
export function plotTransmission(
  curve: { readonly energies: ArrayLike<number>; readonly transmission: ArrayLike<number> },
  options: EnergyPlotOptions,
): string {
  return plotCurve([curve.energies, curve.transmission], {
    x: "Energy",
    y: "Transmission (channels)",
    filled: true,
  }, options);
}

/** The electrons against the chemical potential, as SVG. */
export function plotElectrons(
  curve: { readonly chemicalPotentials: ArrayLike<number>; readonly electrons: ArrayLike<number> },
  options: EnergyPlotOptions,
): string {
  return plotCurve([curve.chemicalPotentials, curve.electrons], {
    x: "Chemical potential μ",
    y: "Electrons N(μ)",
    filled: false,
  }, options);
}

function plotCurve(
  [xs, ys]: readonly ArrayLike<number>[],
  { x, y, filled }: { x: string; y: string; filled: boolean },
  { unit, chemicalPotential }: EnergyPlotOptions,
): string {
  const symbol = UNIT_SYMBOLS[unit];
  // Rounding keeps noise such as 2.0000000001 from stretching the axis.
  const data = Array.from(xs, (at, index) => [at, Math.max(Number(ys[index].toPrecision(7)), 0)])
    .sort((a, b) => a[0] - b[0]);
  return render({
    grid: { left: 85, right: 30, top: 40, bottom: 60 },
    xAxis: { ...axis(`${x} (${symbol})`, 32), scale: true },
    yAxis: { ...axis(y, 60), scale: !filled },
    series: [{
      type: "line",
      data,
      color: INK,
      showSymbol: data.length < 30,
      areaStyle: filled ? { opacity: 0.15 } : undefined,
      markLine: chemicalPotential === undefined ? undefined : {
        symbol: "none",
        precision: 12,
        lineStyle: { color: ACCENT },
        label: {
          color: ACCENT,
          formatter: `Fermi level ${figure(chemicalPotential, 6)} ${symbol}`,
        },
        data: [{ xAxis: chemicalPotential }],
      },
    }],
  });
}
