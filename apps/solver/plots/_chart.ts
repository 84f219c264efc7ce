import { type EChartsOption, init } from "echarts";

export const INK = "#1f4e8c", ACCENT = "#c2401f";

/** Renders a chart as a stand-alone SVG document. */
export function render(option: EChartsOption, width = 720, height = 450): string {
  const chart = init(null, null, { renderer: "svg", ssr: true, width, height });
  try {
    chart.setOption({ animation: false, backgroundColor: "#fff", ...option });
    return chart.renderToSVGString();
  } finally {
    chart.dispose();
  }
}

/** A numeric axis with its name along it. */
export function axis(name: string, nameGap: number): object {
  return {
    type: "value",
    name,
    nameGap,
    nameLocation: "middle",
    nameTextStyle: { fontSize: 14 },
    axisLine: { show: true, onZero: false },
    axisTick: { show: true },
    axisLabel: {
      hideOverlap: true,
      formatter: (value: number) => `${Number(value.toPrecision(7))}`,
    },
  };
}
