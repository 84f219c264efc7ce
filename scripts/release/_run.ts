import { repositoryPath } from "../testing/resources.ts";

/** Runs a program, by default in the repository's root, and returns its output. Throws if it fails. */
export async function output(
  [program, ...args]: readonly string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args,
    cwd: repositoryPath("."),
    stdin: "null",
    ...options,
  }).output();
  const decoder = new TextDecoder();
  if (success) return decoder.decode(stdout);
  throw new Error(
    `${program} ${args.join(" ")} failed:\n${decoder.decode(stdout)}${decoder.decode(stderr)}`,
  );
}

/** Bundles modules and what they share into a folder. Class names stay, since errors cross ranks by name. */
export async function bundle(entries: readonly string[], folder: string): Promise<void> {
  const flags = [
    "--import-map=scripts/offline/import_map.json",
    "--platform=browser",
    "--external=node:*",
    "--code-splitting",
    "--keep-names",
  ];
  await output([Deno.execPath(), "bundle", ...flags, `--outdir=${folder}`, ...entries]);
}
