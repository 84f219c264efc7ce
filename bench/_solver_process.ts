// The command line, with the process's peak memory added to its JSON.

import { run } from "../apps/solver/run.ts";
import { peakMegabytes } from "./_measure.ts";

const log = (text: string): void =>
  console.log(JSON.stringify({ ...JSON.parse(text), peakMegabytes: peakMegabytes() }));
Deno.exit(await run(Deno.args, { log, error: console.error }));
