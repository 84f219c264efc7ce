// Compiles AssemblyScript and embeds the result in TypeScript. The module whose entry is
// `<folder>/assembly/mod.as` becomes `<folder>/module.generated.ts`. Sources end in `.as` so that
// Deno's tools, which cannot parse them, leave them alone.

import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import asc from "assemblyscript/asc";

const PACKAGES = join(import.meta.dirname!, "..", "..", "packages");
const FLAGS = ["-O3", "--runtime", "stub", "--noAssert", "--use", "abort=", "--enable", "simd"];

/** The entry files of all modules below a folder. */
export function findEntries(folder: string = PACKAGES): string[] {
  const entry = join(folder, "assembly", "mod.as");
  const below = Array.from(Deno.readDirSync(folder))
    .filter(({ isDirectory }) => isDirectory)
    .flatMap(({ name }) => findEntries(join(folder, name)));
  return existsSync(entry) ? [entry, ...below] : below;
}

/** Where the module with this entry is embedded. */
export function generatedPath(entry: string): string {
  return join(dirname(entry), "..", "module.generated.ts");
}

/** The text of the generated file: a build with relaxed SIMD and a build without. */
export async function embed(entry: string): Promise<string> {
  return [
    "// Generated from assembly/mod.as by scripts/wasm/build.ts. Do not edit.",
    "",
    "/** The module in base64, for engines with relaxed SIMD and for those without. */",
    "export const EMBEDDED: { readonly relaxed: string; readonly plain: string } = {",
    `  relaxed: "${await compile(entry, ["--enable", "relaxed-simd"])}",`,
    `  plain: "${await compile(entry, [])}",`,
    "};",
    "",
  ].join("\n");
}

async function compile(entry: string, flags: string[]): Promise<string> {
  let binary: Uint8Array = new Uint8Array();
  const args = ["mod.ts", "--baseDir", dirname(entry), "--outFile", "mod.wasm", ...FLAGS, ...flags];
  const { error, stderr } = await asc.main(args, {
    readFile(name: string, folder: string): string | null {
      const path = resolve(folder, name).replace(/\.ts$/, ".as");
      return existsSync(path) ? Deno.readTextFileSync(path) : null;
    },
    writeFile(_name: string, contents: Uint8Array | string): void {
      if (typeof contents !== "string") binary = contents;
    },
    listFiles: (): string[] => [],
  });
  if (error) throw new Error(`Cannot compile ${entry}: ${error.message}\n${stderr}`);
  return Buffer.from(binary).toString("base64");
}
