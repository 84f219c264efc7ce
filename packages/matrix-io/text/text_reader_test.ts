import { assertEquals, assertStrictEquals } from "@std/assert";
import fc from "fast-check";
import { assertRefused, inPieces, named } from "../testing/assertions.ts";
import { TextWriter } from "../write/_text_writer.ts";
import { indexField, readTable } from "./_table.ts";
import { readText } from "./read_text.ts";

const numbersIn = (content: string | Uint8Array): Promise<Float64Array> =>
  readText(named(content), (text) => text.readUpTo(Infinity));

async function assertRoundedCorrectly(words: string[]): Promise<void> {
  const values = await numbersIn(words.join(" "));
  words.forEach((word, p) => assertStrictEquals(values[p], Number(word), word));
}

const FINITE = fc.double({ noNaN: true, min: -1e308, max: 1e308 });
const MODERATE = fc.tuple(
  fc.integer({ min: -(2 ** 53) + 1, max: 2 ** 53 - 1 }),
  fc.integer({ min: -110, max: 10 }),
)
  .map(([mantissa, power]) => mantissa * 2 ** power);

Deno.test("numbers of any length are rounded as the engine rounds them", async () => {
  const spelled = fc.tuple(
    fc.oneof(FINITE, MODERATE),
    fc.integer({ min: 0, max: 28 }),
    fc.boolean(),
  )
    .map(([value, digits, fixed]) => fixed ? value.toFixed(digits) : value.toExponential(digits));
  await assertRoundedCorrectly(fc.sample(spelled, { seed: 1, numRuns: 30_000 }));
});

Deno.test("numbers at and next to the middle of two doubles are rounded correctly", async () => {
  const middles = fc.sample(fc.bigInt(2n ** 52n, 2n ** 53n - 1n), { seed: 2, numRuns: 2000 });
  const words = middles.flatMap((m, n) => {
    // (m + ½) / 2ᵏ has a short decimal form.
    const k = n % 8, exact = (2n * m + 1n) * 5n ** BigInt(k + 1);
    return [exact - 1n, exact, exact + 1n].map((digits) =>
      `0.${digits}e${`${digits}`.length - k - 1}`
    );
  });
  await assertRoundedCorrectly([
    ...words,
    "4.9e-324",
    "2.2250738585072011e-308",
    "1.7976931348623157e308",
    "-0.0",
    "1e23",
  ]);
});

Deno.test("written doubles read back exactly", () => {
  const powers = Array.from({ length: 601 }, (_, e) => Number(`1e${e - 300}`));
  const near = powers.flatMap((power) => [power, power * (1 - 2 ** -53), power * (1 + 2 ** -52)]);
  const values = Float64Array.from([
    ...near,
    ...fc.sample(fc.oneof(FINITE, MODERATE), { seed: 3, numRuns: 30_000 }),
  ]);
  const out = new TextWriter(), decoder = new TextDecoder();
  values.forEach((value, p) => {
    out.real(values, p, 32);
    assertStrictEquals(Number(decoder.decode(out.take())), value + 0);
  });
});

Deno.test("Fortran's spellings and other marks of people's files are understood", async () => {
  const content = '1.0D-03 0.1-100 0.5+101 +.5 5. 1q2 3*2.5 ! remark\n−4;"7"\u00a08';
  assertEquals([...await numbersIn(content)], [
    1e-3,
    1e-101,
    5e100,
    0.5,
    5,
    100,
    2.5,
    2.5,
    2.5,
    -4,
    7,
    8,
  ]);
});

Deno.test("what only looks like a number is refused", async () => {
  for (
    const word of [
      "1.5-3",
      "12-100",
      "1.2.3",
      "1e",
      "e5",
      "-",
      ".",
      "0x10",
      "1_000",
      "1.5-100.25",
      "1,234.5",
    ]
  ) {
    await assertRefused(numbersIn(`0 ${word} 0`), /line 1, position 3: .* is not a number/);
  }
});

Deno.test("lines and numbers do not depend on where chunks end", async () => {
  const content = "first\r\n\r\n# note\rsize 3 # remark\n1.25 -2\r\n 3e1\r\nlast";
  for (let size = 1; size <= content.length; size++) {
    const parts = await readText(inPieces(content, size), async (text) => [
      await text.readLine(),
      await text.readFields(),
      [...await text.readNumbers(3)],
      await text.readFields(),
      text.line,
      await text.readLine(),
    ]);
    assertEquals(parts, ["first", ["size", "3"], [1.25, -2, 30], ["last"], 7, undefined]);
  }
});

Deno.test("a table spans many batches, and CP2K's touching indices are told apart", async () => {
  const rows = Array.from({ length: 30_000 }, (_, p) => [9_990_000 + p, 10_020_000 - p]);
  const content = rows.map((pair, p) =>
    `${pair.map((index) => `${index}`.padStart(8)).join("")} ${p}.5\n`
  ).join("");
  const index = indexField("index", 1e8);
  const table = await readText(inPieces(content, 5000), (text) => {
    return readTable(text, { integers: [index, index], reals: 1, touching: true });
  });
  assertEquals(
    table.integers.map((column) => [...column]),
    [0, 1].map((k) => rows.map((pair) => pair[k] - 1)),
  );
  assertEquals([...table.reals], rows.map((_, p) => p + 0.5));
});
