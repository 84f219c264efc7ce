import { assertEquals, assertStringIncludes } from "@std/assert";
import { run } from "../run.ts";

/** Runs a command line in this process. */
export async function call(
  ...args: string[]
): Promise<{ code: number; stdout: string; stderr: string }> {
  const out: string[] = [], err: string[] = [];
  const code = await run(args, { log: (text) => out.push(text), error: (text) => err.push(text) });
  return { code, stdout: out.join("\n"), stderr: err.join("\n") };
}

/** The JSON of a command line that must succeed. */
export async function callJson(...args: string[]): Promise<ReturnType<typeof JSON.parse>> {
  const { code, stdout, stderr } = await call(...args, "--json");
  assertEquals(code, 0, stderr);
  return JSON.parse(stdout);
}

/** Asserts a status, an empty stdout, and an error of a line or two that has all these parts. */
export async function assertFails(
  args: string[],
  status: number,
  ...parts: string[]
): Promise<void> {
  const { code, stdout, stderr } = await call(...args);
  assertEquals([code, stdout, stderr.split("\n").length <= 2], [status, "", true], stderr);
  for (const part of parts) assertStringIncludes(stderr, part);
}

/** Runs a test in a new folder that holds these files, and removes it afterwards. */
export async function inFolder(
  files: Record<string, string>,
  test: (path: (name: string) => string) => Promise<void>,
): Promise<void> {
  const folder = await Deno.makeTempDir();
  try {
    for (const [name, text] of Object.entries(files)) {
      await Deno.writeTextFile(`${folder}/${name}`, text);
    }
    await test((name) => `${folder}/${name}`);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

/** A chain with hopping −1 in Matrix Market form. Its levels are −2 cos(π j / (size + 1)). */
export function chain(size: number): string {
  const bonds = Array.from({ length: size - 1 }, (_, i) => `${i + 2} ${i + 1} -1\n`);
  return `%%MatrixMarket matrix coordinate real symmetric\n${size} ${size} ${size - 1}\n${
    bonds.join("")
  }`;
}

export function chainLevels(size: number): number[] {
  return Array.from({ length: size }, (_, j) => -2 * Math.cos(Math.PI * (j + 1) / (size + 1)));
}
