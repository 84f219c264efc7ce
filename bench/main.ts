// Runs every comparison, or those of one topic, and prints the ratios as a Markdown table.

import { existsSync } from "node:fs";
import type { Comparison, Topic } from "./_comparison.ts";
import { MissingPeerError } from "./_measure.ts";

function row({ name, ours, peer, peerName, unit, target }: Comparison): string {
  const figure = (value: number): string => String(Number(value.toPrecision(3)));
  const ratio = ours / peer;
  const aim = target === undefined ? "" : `≤ ${figure(target)}${ratio <= target ? "" : " missed"}`;
  const cells = [name, `${figure(ours)} ${unit}`, `${figure(peer)} ${unit}`, peerName];
  return `| ${[...cells, figure(ratio), aim].join(" | ")} |`;
}

// These pin OpenBLAS to slower kernels, for us and for the peers.
Deno.env.delete("OPENBLAS_CORETYPE");
Deno.env.delete("OPENBLAS_L2_SIZE");

const topics = [...Deno.readDirSync(import.meta.dirname!)].map((entry) => entry.name)
  .filter((name) => existsSync(`${import.meta.dirname}/${name}/compare.ts`)).sort();
const [chosen, ...args] = Deno.args;
if (chosen !== undefined && !topics.includes(chosen)) {
  console.error(`There is no topic "${chosen}": choose from ${topics.join(", ")}`);
  Deno.exit(2);
}

for (const topic of chosen === undefined ? topics : [chosen]) {
  console.log(`\n### ${topic}\n\n| Measure | fermikit | Peer | Which peer | Ratio | Aim |`);
  console.log("| --- | --- | --- | --- | --- | --- |");
  const { compare }: { compare: Topic } = await import(`./${topic}/compare.ts`);
  try {
    for await (const comparison of compare(args)) console.log(row(comparison));
  } catch (error) {
    if (!(error instanceof MissingPeerError)) throw error;
    console.error(`Skipping the rest of ${topic}. ${error.message}`);
  }
}
