import type { Analysis } from "@fermikit/selinv";
import type { CsrPattern } from "@fermikit/sparse-dbcsr-csr/csr";
import type { CustomSeriesOption } from "echarts";
import { axis, INK, render } from "./_chart.ts";

/** Tiles along the longer side, at most. */
const TILES = 100;
const SIDE = 400, MARGIN = 85;

/** How full each square tile of a matrix is. */
class Tiling {
  readonly edge: number;
  readonly counts = new Float64Array(TILES * TILES);

  constructor(readonly rows: number, readonly columns: number) {
    this.edge = Math.max(1, Math.ceil(Math.max(rows, columns) / TILES));
  }

  /** Marks the entries of one row from column `start` up to `end`. */
  mark(row: number, start: number, end: number): void {
    const { edge } = this, first = Math.floor(row / edge) * TILES;
    for (let tile = Math.floor(start / edge); tile * edge < end; tile++) {
      this.counts[first + tile] += Math.min(end, (tile + 1) * edge) - Math.max(start, tile * edge);
    }
  }
}

/** The pattern of a matrix and, beside it, that of its factor in the fill-reducing order, as SVG. */
export function plotSparsity(
  pattern: CsrPattern,
  options: { readonly analysis?: Analysis } = {},
): string {
  const { analysis } = options;
  const panels = [{
    title: `Matrix: ${pattern.columnIndices.length} entries`,
    tiling: tileMatrix(pattern),
  }];
  if (analysis) {
    panels.push({
      title: `Factor L (${analysis.ordering}): ${analysis.factorNonzeros} entries`,
      tiling: tileFactor(analysis),
    });
  }
  const left = (index: number): number => MARGIN + index * (SIDE + MARGIN);
  return render(
    {
      title: panels.map(({ title }, index) => ({
        text: title,
        left: left(index) + SIDE / 2,
        top: 8,
        textAlign: "center",
        textStyle: { fontSize: 14 },
      })),
      grid: panels.map((_, index) => ({
        left: left(index),
        top: 40,
        width: SIDE,
        height: SIDE,
        show: true,
      })),
      xAxis: panels.map((_, gridIndex) => ({
        ...axis("Column", 30),
        gridIndex,
        min: 0,
        max: pattern.columns,
        splitLine: { show: false },
      })),
      yAxis: panels.map((_, gridIndex) => ({
        ...axis("Row", 55),
        gridIndex,
        min: 0,
        max: pattern.rows,
        inverse: true,
        splitLine: { show: false },
      })),
      series: panels.map(({ tiling }, index) => seriesOf(tiling, index)),
    },
    left(panels.length) - MARGIN / 2,
    SIDE + 100,
  );
}

function tileMatrix({ rows, columns, rowStarts, columnIndices }: CsrPattern): Tiling {
  const tiling = new Tiling(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStarts[i]; k < rowStarts[i + 1]; k++) {
      tiling.mark(i, columnIndices[k], columnIndices[k] + 1);
    }
  }
  return tiling;
}

function tileFactor(
  { size, supernodeCount, columnStarts, rowStarts, rowIndices }: Analysis,
): Tiling {
  const tiling = new Tiling(size, size);
  for (let s = 0; s < supernodeCount; s++) {
    const start = columnStarts[s], end = columnStarts[s + 1];
    for (let i = start; i < end; i++) tiling.mark(i, start, i + 1);
    for (let k = rowStarts[s]; k < rowStarts[s + 1]; k++) tiling.mark(rowIndices[k], start, end);
  }
  return tiling;
}

/** A rectangle for each tile with entries, darker the fuller it is. */
function seriesOf({ counts, edge, rows, columns }: Tiling, index: number): CustomSeriesOption {
  const data = [...counts.entries()].filter(([, count]) => count > 0)
    .map((
      [tile, count],
    ) => [tile % TILES * edge, Math.floor(tile / TILES) * edge, count / edge ** 2]);
  return {
    type: "custom",
    xAxisIndex: index,
    yAxisIndex: index,
    data,
    progressive: 0,
    silent: true,
    renderItem({ dataIndex }, api) {
      const [column, row, filling] = data[dataIndex];
      const [x, y] = api.coord([column, row]),
        [right, bottom] = api.coord([Math.min(column + edge, columns), Math.min(row + edge, rows)]);
      return {
        type: "rect",
        shape: { x, y, width: right - x, height: bottom - y },
        style: { fill: INK, opacity: 0.25 + 0.75 * filling },
      };
    },
  };
}
