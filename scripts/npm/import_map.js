// Resolves the command's imports to files that npm has installed, so that it needs no network.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Each dependency's self-contained ES module. */
const MODULES = {
  comlink: "dist/esm/comlink.mjs",
  echarts: "dist/echarts.esm.min.mjs",
  fflate: "esm/browser.js",
};

/** A file of an installed dependency. */
export function dependencyFile(name, file) {
  const found = createRequire(import.meta.url).resolve.paths(name)
    .map((folder) => join(folder, name, file)).find((path) => existsSync(path));
  if (!found) throw new Error(`Cannot find the npm package ${name}: install fermikit again`);
  return found;
}

export function importMap() {
  const files = [["@std/cli/parse-args", join(ROOT, "scripts/offline/parse_args.ts")]];
  for (const [name, file] of Object.entries(MODULES)) {
    files.push([name, dependencyFile(name, file)]);
  }
  for (const member of readdirSync(join(ROOT, "packages"))) {
    const folder = join(ROOT, "packages", member);
    const { name, exports } = JSON.parse(readFileSync(join(folder, "deno.json"), "utf8"));
    for (const [entry, file] of Object.entries(exports)) {
      files.push([name + entry.slice(1), join(folder, file)]);
    }
  }
  return {
    imports: Object.fromEntries(files.map(([name, path]) => [name, pathToFileURL(path).href])),
  };
}
