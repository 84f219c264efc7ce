import { assertEquals, assertRejects, assertStrictEquals } from "@std/assert";
import { gzipSync } from "fflate";
import { constants, deflateRawSync, gzipSync as nodeGzipSync } from "node:zlib";
import { describeMatrix, readMatrix, readSystem } from "./mod.ts";
import { assertHolds, assertRefused, inPieces, named } from "./testing/assertions.ts";
import * as binary from "./testing/binary_files.ts";
import { COMPLEX, encode, FIXTURES, ONE_OF_EACH, REAL, upper } from "./testing/fixtures.ts";
import { cp2kText, marketText } from "./testing/text_files.ts";

const BANNER = "%%MatrixMarket matrix coordinate real general\n";

Deno.test("a binary file cut at any length is refused as truncated, by name", async () => {
  for (const { name, format, content } of FIXTURES) {
    // Cut to the length of a real one, PEXSI's complex file is a valid file of another matrix.
    const valid = name === "pexsi, complex" ? content.length - 8 * COMPLEX.length : -1;
    if (typeof content === "string" || format === "cp2k-binary") continue;
    for (let length = 0; length < content.length; length += length < 300 ? 1 : 7) {
      if (length === valid) continue;
      const cut = content.subarray(0, length);
      const source = length % 5 === 4
        ? { ...inPieces(cut, 500), name: "H.bin" }
        : named(cut, "H.bin");
      await assertRefused(readSystem({ hamiltonian: source }), /^Cannot read H\.bin: .*truncated/);
    }
  }
});

Deno.test("CP2K's H or S cut at any length is refused, if need be by comparing them", async () => {
  for (const entries of [REAL, upper(REAL)]) {
    const whole = binary.cp2kRecords(entries), other = named(whole, "whole");
    for (let length = 0; length < whole.length; length++) {
      const cut = named(whole.subarray(0, length), "cut");
      await assertRefused(
        readSystem({ hamiltonian: cut, overlap: other }),
        /^Cannot read cut: .*truncated/,
      );
      await assertRefused(
        readSystem({ hamiltonian: other, overlap: cut }),
        /^Cannot read cut: .*truncated/,
      );
    }
  }
});

Deno.test("CP2K's text cut within its last number is refused", async () => {
  const whole = "       1       1 -0.12345678901234E-002";
  assertEquals((await readMatrix(named(whole))).matrix.values[0], -0.12345678901234e-2);
  for (const lost of [1, 2, 5, 10]) {
    const cut = `${whole}\n${whole.replaceAll("  1", "  2").slice(0, -lost)}`;
    await assertRefused(readMatrix(named(cut)), /line 2: the file is truncated/);
  }
});

Deno.test("a gzipped file cut at any length, or with a wrong checksum, is refused", async () => {
  for (const content of [encode(marketText(REAL, 4)), binary.elsiFile(REAL, 4)]) {
    const packed = gzipSync(content);
    for (let length = 0; length < packed.length; length++) {
      await assertRefused(readMatrix(packed.subarray(0, length)), /truncated/);
    }
    packed[packed.length - 6] ^= 1;
    await assertRefused(readMatrix(packed), /damaged/);
  }
});

Deno.test("a small file that claims a huge matrix is refused", async () => {
  const elsi = (size: number, entries: number) =>
    binary.longs(170915, 0, 0, size, 2, entries, ...new Array(10).fill(0));
  const claims: [string | Uint8Array, RegExp][] = [
    [
      `${BANNER}1000000 1000000 1000000000000\n1 1 1\n`,
      /1000000000000 entries are above the limit/,
    ],
    [`${BANNER}1000000 1000000 900000000\n1 1 1\n`, /truncated/],
    [`${BANNER}90000000 90000000 1\n1 1 1\n`, /limit on empty rows/],
    ["%%MatrixMarket matrix array real general\n30000 30000\n1\n", /truncated/],
    ["1000000 1000000 900000000 0\n1 2 3\n", /truncated/],
    [" 1 1 1.0\n 99999999 99999999 1.0\n", /limit on empty rows/],
    [elsi(1e6, 1e12), /above the limit/],
    [elsi(1e6, 9e8), /truncated/],
    [binary.ints(1e6, 9e8, 1e6 + 1, 1), /truncated/],
    [binary.npyFile("<f8", [1e6, 1e6], binary.doubles(1)), /above the limit/],
    [binary.npyFile("<f8", [3e4, 3e4], binary.doubles(1)), /truncated/],
  ];
  for (const [content, cause] of claims) {
    for (const source of [named(content), gzipSync(encode(content))]) {
      const before = Deno.memoryUsage().external;
      await assertRefused(readMatrix(source), cause);
      assertEquals(Deno.memoryUsage().external - before < 1e7, true, `${cause}`);
    }
  }
});

Deno.test("decompression and the length of a line are bounded", async () => {
  // Flushed but unfinished deflate streams can be joined into a longer one.
  const flushed = { finishFlush: constants.Z_SYNC_FLUSH };
  const blanks = deflateRawSync(new Uint8Array(1 << 22).fill(32), flushed);
  const start = nodeGzipSync(encode(`${BANNER}1 1 1\n`), flushed);
  const bomb = binary.join(start, ...new Array(100).fill(blanks));
  await assertRefused(readMatrix(bomb), /expand beyond the limit/);
  await assertRefused(
    readMatrix(named(`${BANNER}1 1 1\n1 1 ${"1".repeat(2e6)}`)),
    /line 3: .*longer than the limit/,
  );
});

Deno.test("NaN, Inf and asterisks are refused with their line and position", async () => {
  for (const word of ["NaN", "-Inf", "Infinity", "********", "1e999"]) {
    const error = new RegExp(
      `^Cannot read H.mtx, line 4, position 6: "${word.replaceAll("*", "\\*")}"`,
    );
    await assertRefused(
      readMatrix(named(`${BANNER}2 2 2\r\n1 1 1\r\n2 2  ${word}\n`, "H.mtx")),
      error,
    );
    await assertRefused(
      readMatrix(named(`       1       1 ${word}\n${cp2kText(REAL)}`)),
      /line 1, position 18/,
    );
  }
  const broken = REAL.map((entry, p) => p === 0 ? { ...entry, re: NaN } : entry);
  for (
    const content of [
      binary.elsiFile(broken, 4),
      binary.pexsiFile(broken, 4),
      binary.cp2kRecords(broken),
      binary.denseNpy(broken, 4),
    ]
  ) {
    await assertRefused(readMatrix(content), /entry 1 has the value NaN/);
  }
});

function utf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * text.length));
  for (let k = 0; k < text.length; k++) view.setUint16(2 * k, text.charCodeAt(k), littleEndian);
  return new Uint8Array(view.buffer);
}

const DECIMAL = /-?\d+\.\d+(e[+-]\d+)?/g;
const respell = (text: string, spell: (digits: string, power: number) => string): string =>
  text.replace(DECIMAL, (word) => {
    const [digits, power] = Number(word).toExponential(14).split("e");
    return spell(digits, Number(power));
  });

const VARIANTS: Record<string, (text: string) => string | Uint8Array> = {
  "CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "CR": (text) => text.replaceAll("\n", "\r"),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`, true),
  "UTF-16BE": (text) => utf16(`\ufeff${text}`, false),
  "UTF-16 without a mark": (text) => utf16(text, true),
  "tabs": (text) => text.replaceAll(" ", "\t"),
  "blank lines": (text) => `\n${text.replaceAll("\n", " \n\n")}`,
  "comments": (text) => `# a remark\n${text}# another\n`,
  "no final newline": (text) => text.trimEnd(),
  "upper case": (text) => text.toUpperCase(),
  "D exponents": (text) => respell(text, (digits, power) => `${digits}D${power}`),
  "exponents without a letter": (text) =>
    respell(text, (digits, power) => `${digits}${power < 0 ? "-" : "+"}00${Math.abs(power)}`),
  "gzip": (text) => gzipSync(encode(text)),
  "gzip of UTF-16": (text) => gzipSync(utf16(`\ufeff${text}`, true)),
};

for (const [variant, change] of Object.entries(VARIANTS)) {
  Deno.test(`text with ${variant} gives the result of the clean file`, async () => {
    for (const fixture of FIXTURES) {
      if (typeof fixture.content !== "string") continue;
      const content = change(fixture.content);
      assertHolds(
        await readSystem({ hamiltonian: named(content, fixture.name) }),
        fixture,
        fixture.name,
      );
    }
  });
}

Deno.test("a decimal comma needs --decimal-comma", async () => {
  for (const fixture of ONE_OF_EACH) {
    if (typeof fixture.content !== "string") continue;
    const hamiltonian = named(fixture.content.replaceAll(".", ","), fixture.name);
    await assertRefused(readSystem({ hamiltonian }), /line \d+, position \d+: .*--decimal-comma/);
    assertHolds(await readSystem({ hamiltonian }, { decimalComma: true }), fixture);
  }
});

Deno.test("every format reads gzipped", async () => {
  for (const fixture of ONE_OF_EACH) {
    const hamiltonian = gzipSync(encode(fixture.content));
    assertHolds(await readSystem({ hamiltonian }), fixture);
    assertEquals((await describeMatrix(hamiltonian)).compressed, true);
  }
});

Deno.test("reading reports its progress and ends with the reason of an abort", async () => {
  const count = 100_000, content = `${BANNER}1 1 ${count}\n${"1 1 0.123456789\n".repeat(count)}`;
  const controller = new AbortController(), reason = new Error("enough"), seen: number[] = [];
  const reading = readMatrix(named(content), {
    signal: controller.signal,
    onProgress: ({ done, total }) => seen.push(done / total) === 2 && controller.abort(reason),
  });
  assertStrictEquals(await assertRejects(() => reading), reason);
  assertEquals(seen.map((share) => share < 0.5), [true, true]);
});
