import { assert, assertEquals, assertMatch, assertRejects } from "@std/assert";
import { FormatError, type NamedBytes, type System } from "../mod.ts";
import { encode, type Fixture } from "./fixtures.ts";
import { entriesOf, listed } from "./models.ts";

export function named(content: string | Uint8Array, name = "input"): NamedBytes {
  return { name, data: encode(content) };
}

/** A stream of unknown length that arrives `size` bytes at a time. */
export function inPieces(content: string | Uint8Array, size: number): NamedBytes {
  const bytes = encode(content);
  let at = 0;
  const data = new ReadableStream<Uint8Array>({
    pull: (controller) =>
      at < bytes.length ? controller.enqueue(bytes.slice(at, at += size)) : controller.close(),
  });
  return { name: "input", data };
}

export function assertHolds(
  system: System,
  expected: Pick<Fixture, "hamiltonians" | "overlap">,
  message?: string,
): void {
  assert(system.kind !== "k-points");
  assertEquals(
    [...system.hamiltonians, system.overlap].map((matrix) => matrix && listed(entriesOf(matrix))),
    [...expected.hamiltonians, expected.overlap].map((entries) => entries && listed(entries)),
    message,
  );
}

export async function assertRefused(reading: Promise<unknown>, pattern: RegExp): Promise<void> {
  assertMatch((await assertRejects(() => reading, FormatError)).message, pattern);
}

/** Runs `action` in a folder of its own. */
export async function inFolder(action: (folder: string) => Promise<void> | void): Promise<void> {
  const folder = Deno.makeTempDirSync();
  try {
    await action(folder);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
