// The members of the workspace and their files.

import { existsSync, readdirSync } from "node:fs";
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
