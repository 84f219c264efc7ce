// Runs fuzz cases off the main thread, which can then tell a hang.

import { fuzzCase } from "../../packages/matrix-io/testing/fuzz.ts";

export interface Report {
  read: number;
  refused: number;
  failures: string[];
}

const MAX_FAILURES = 20;

const scope = self as unknown as {
  onmessage: (event: MessageEvent<{ first: number; cases: number; current: Float64Array }>) => void;
  postMessage(report: Report): void;
};

scope.onmessage = async ({ data: { first, cases, current } }) => {
  const report: Report = { read: 0, refused: 0, failures: [] };
  for (let n = first; n < first + cases && report.failures.length < MAX_FAILURES; n++) {
    current[0] = n;
    await fuzzCase(n).then(
      (outcome) => report[outcome]++,
      (error) => report.failures.push(error.message),
    );
  }
  scope.postMessage(report);
};
