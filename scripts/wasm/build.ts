// Rebuilds the embedded WebAssembly modules: all of them, or those below the folders given.

import { resolve } from "node:path";
import { embed, findEntries, generatedPath } from "./embed.ts";

const entries = Deno.args.length > 0
  ? Deno.args.flatMap((folder) => findEntries(resolve(folder)))
  : findEntries();
for (const entry of entries) {
  Deno.writeTextFileSync(generatedPath(entry), await embed(entry));
  console.log(generatedPath(entry));
}
