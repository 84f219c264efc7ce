// The first line of both formats: "%fermikit-dense 1 binary real double 300 200".

import type { Precision, Scalar } from "@fermikit/kernels";

const BANNER = "%fermikit-dense";
const VERSION = 1;

export interface Header {
  readonly format: "binary" | "text";
  readonly scalar: Scalar;
  readonly precision: Precision;
  readonly rows: number;
  readonly columns: number;
}

export function formatHeader({ format, scalar, precision, rows, columns }: Header): string {
  return `${BANNER} ${VERSION} ${format} ${scalar} ${precision} ${rows} ${columns}\n`;
}

/** `fail` throws, given the cause and remedy. */
export function parseHeader(line: string, fail: (cause: string) => never): Header {
  const [banner, version, ...fields] = line.trim().split(/\s+/);
  if (banner !== BANNER) fail(`it does not start with ${BANNER}, give a file from saveMatrix`);
  if (version !== `${VERSION}`) {
    fail(`its version is ${version} and only ${VERSION} is known, update @fermikit/dense-fm`);
  }
  if (!/^(binary|text) (real|complex) (double|single) \d{1,10} \d{1,10}$/.test(fields.join(" "))) {
    fail("its first line is damaged, write the file again");
  }
  const [format, scalar, precision, rows, columns] = fields;
  return { format, scalar, precision, rows: Number(rows), columns: Number(columns) } as Header;
}

export function bytesPerNumber({ precision }: Header): number {
  return precision === "double" ? 8 : 4;
}

/** The columns that pass through rank 0 together: about 2¹⁶ entries, and a small part of all. */
export function columnsAtOnce({ rows, columns }: Header): number {
  return Math.max(1, rows === 0 ? columns : Math.floor(Math.min(columns / 64, 2 ** 16 / rows)));
}
