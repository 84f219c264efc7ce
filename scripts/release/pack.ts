// Leaves the npm tarball in dist/: the command's sources, and the libraries bundled for Node.

import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { repositoryPath } from "../testing/resources.ts";
import { publicEntryPoints } from "../workspace.ts";
import { bundle, output } from "./_run.ts";

/** Builds the tarball, and returns its path. */
export async function pack(): Promise<string> {
  const staging = repositoryPath("dist/entries"), library = repositoryPath("dist/lib");
  for (const folder of [staging, library]) rmSync(folder, { recursive: true, force: true });
  // A bundle is named after its entry file, so each entry point gets one with its public name.
  const entries = publicEntryPoints().map(({ name }) => {
    const path = `${staging}/${name.replace("@fermikit/", "")}.ts`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `export * from "${name}";\n`);
    return path;
  });
  await bundle(entries, library);
  rmSync(staging, { recursive: true });
  const name = await output(["npm", "pack", "--silent", "--pack-destination=dist"]);
  return repositoryPath(`dist/${name.trim()}`);
}

if (import.meta.main) console.log(await pack());
