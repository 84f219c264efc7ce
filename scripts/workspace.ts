// The members of the workspace and their files.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { repositoryPath } from "./testing/resources.ts";

/** A package may import only those before it. Applications may import all. */
export const LAYERS: readonly string[] = [
  "kernels",
  "hash-table",
  "blacs-grid",
  "dense-fm",
  "complex-cfm",
  "sparse-dbcsr-csr",
  "matrix-io",
  "selinv",
  "pexsi",
  "density-matrix",
  "density-projection",
  "simpson-integration",
  "negf",
];

/** The TypeScript files under a folder of the repository, as paths from its root. */
export function typeScriptFiles(folder: string): string[] {
  if (!existsSync(repositoryPath(folder))) return [];
  return readdirSync(repositoryPath(folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts")).map((name) => join(folder, name)).sort();
}

/** Whether a file serves only the tests. */
export function isTestCode(path: string): boolean {
  return /_test\.ts$|^(packages|apps)\/.*\/(testing|testdata)\//.test(path);
}

/** AssemblyScript, which its own compiler checks. */
export function isAssemblyScript(path: string): boolean {
  return path.includes("/assembly/");
}

/** An entry point that users may import. */
export interface EntryPoint {
  /** Such as `@fermikit/matrix-io/files`. */
  readonly name: string;
  /** From the repository's root. */
  readonly path: string;
}

/** The libraries' entry points, without those that serve only sibling packages. */
export function publicEntryPoints(): EntryPoint[] {
  return LAYERS.flatMap((member) => {
    const { name, exports } = JSON.parse(
      readFileSync(repositoryPath(`packages/${member}/deno.json`), "utf8"),
    );
    return Object.entries<string>(exports).filter(([entry]) => !entry.endsWith("/internal"))
      .map(([entry, file]) => ({
        name: name + entry.slice(1),
        path: join("packages", member, file),
      }));
  });
}
