// Runs fuzz cases off the main thread, which can then tell a hang.

import { fuzzCase } from "../../packages/matrix-io/testing/fuzz.ts";

export interface Report {
  read: number;
  refused: number;
  failed: number;
}

const MAX_FAILURES = 20;

const scope = self as unknown as {
  onmessage: (event: MessageEvent<{ first: number; cases: number; current: Float64Array }>) => void;
  postMessage(report: Report): void;
};

scope.onmessage = async ({ data: { first, cases, current } }) => {
  const report: Report = { read: 0, refused: 0, failed: 0 };
  for (let n = first; n < first + cases && report.failed < MAX_FAILURES; n++) {
    current[0] = n;
    await fuzzCase(n).then(
      (outcome) => report[outcome]++,
      (error) => {
        report.failed++;
        console.error(error.message);
      },
    );
  }
  scope.postMessage(report);
};
