// The long fuzz run of the matrix readers: `deno task fuzz [CASES [FIRST]]`.
// A case is determined by its number, so `deno task fuzz 1 N` repeats case N.

import type { Report } from "./worker.ts";

/** A case takes about a millisecond; a worker that is silent for this long hangs. */
const PATIENCE_SECONDS = 20;

const [cases = 200_000, first = 0] = Deno.args.map(Number);
if (Deno.args.length > 2 || ![cases, first].every((n) => Number.isSafeInteger(n) && n >= 0)) {
  console.error("Usage: deno task fuzz [CASES [FIRST]]");
  Deno.exit(2);
}

const current = new Float64Array(new SharedArrayBuffer(8)).fill(first);
let seen = NaN;
setInterval(() => {
  if (current[0] === seen) {
    console.error(`Fuzz case ${seen} hangs`);
    Deno.exit(1);
  }
  seen = current[0];
  console.error(`${seen - first} of ${cases} cases`);
}, 1000 * PATIENCE_SECONDS);

const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
worker.onmessage = ({ data: { read, refused, failed } }: MessageEvent<Report>) => {
  console.log(`${read} read, ${refused} refused, ${failed} failed`);
  Deno.exit(failed > 0 ? 1 : 0);
};
worker.postMessage({ first, cases, current });
