// Times one case in a fresh process, and prints the figures as JSON. Arguments: the job, the ranks.

import { serialCommunicator, WorkerPool } from "@fermikit/blacs-grid";
import { peakMegabytes } from "../_measure.ts";
import { type PoleJob, type PoleTimes, programs } from "./_programs.ts";

const job: PoleJob = JSON.parse(Deno.args[0]), ranks = Number(Deno.args[1]);

async function measure(): Promise<PoleTimes> {
  if (ranks === 1) return await programs.pole({ communicator: serialCommunicator() }, job);
  const spawn = () => new Worker(new URL("./_worker.ts", import.meta.url), { type: "module" });
  const pool = await WorkerPool.start<typeof programs>(spawn, ranks);
  try {
    return (await pool.run("pole", job))[0];
  } finally {
    pool.close();
  }
}

console.log(JSON.stringify({ ...await measure(), megabytes: peakMegabytes() }));
