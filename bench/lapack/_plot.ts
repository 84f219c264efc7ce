import { ACCENT, axis, INK, render } from "../../apps/solver/plots/_chart.ts";

/** The seconds of both solvers at one size. */
export interface Timing {
  readonly size: number;
  readonly ours: number;
  readonly peer: number;
}

/** Time against size on logarithmic axes, as SVG. */
export function plotTimes(timings: readonly Timing[]): string {
  const curves = [["fermikit, poles", "ours", INK], [
    "LAPACK dsygvd and P",
    "peer",
    ACCENT,
  ]] as const;
  return render({
    legend: { top: 8, itemGap: 40 },
    grid: { left: 75, right: 35, top: 45, bottom: 60 },
    xAxis: { ...axis("Orbitals of a carbon nanotube", 32), type: "log", logBase: 2, min: 512 },
    yAxis: { ...axis("Time on two cores (s)", 45), type: "log" },
    series: curves.map(([name, key, color]) => ({
      type: "line",
      name,
      color,
      data: timings.map((each) => [each.size, each[key]]),
    })),
  });
}
