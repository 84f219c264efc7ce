// IntegerTable beside Map: five million insertions into an empty table, then as many look-ups.

import type { Topic } from "../_comparison.ts";
import { denoScript, runQuickest } from "../_measure.ts";

function measure(kind: string, pattern: string): Promise<{ seconds: number; megabytes: number }> {
  return runQuickest(denoScript(`${import.meta.dirname}/measure.ts`, kind, pattern, "5000000"));
}

export const compare: Topic = async function* (args) {
  for (const pattern of args.length > 0 ? args : ["scattered", "strided"]) {
    const ours = await measure("table", pattern), peer = await measure("map", pattern);
    const name = `5 million ${pattern} keys`, peerName = "Map";
    yield { name, ours: ours.seconds, peer: peer.seconds, peerName, unit: "s", target: 0.5 };
    yield {
      name: `${name}, peak memory`,
      ours: ours.megabytes,
      peer: peer.megabytes,
      peerName,
      unit: "MB",
      target: 1,
    };
  }
};
