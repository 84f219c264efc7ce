import { csrIdentity } from "@fermikit/sparse-dbcsr-csr/csr";
import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
import { onWorkers } from "@testing/ranks.ts";
import { cp2kPath } from "@testing/resources.ts";
import { existsSync } from "node:fs";
import { assertRefused, inFolder } from "../testing/assertions.ts";
import { elsiFile, ints, pexsiFile } from "../testing/binary_files.ts";
import { COMPLEX, CRYSTAL, encode, REAL, upper } from "../testing/fixtures.ts";
import { EXAMPLES } from "../testing/examples.ts";
import { type Entry, listed } from "../testing/models.ts";
import { shiftsText, wannierText } from "../testing/text_files.ts";
import {
  describeFile,
  OutputFiles,
  readMatrixFile,
  readSystemFiles,
  writeMatrixFile,
} from "./mod.ts";

const namesIn = (folder: string): string[] =>
  [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

/** A stream that calls `action` when its second chunk is asked for. */
function interrupted(action: () => void): ReadableStream<Uint8Array> {
  let chunks = 0;
  return new ReadableStream({
    pull(controller) {
      if (++chunks === 2) action();
      if (chunks < 5) controller.enqueue(new Uint8Array(100));
      else controller.close();
    },
  }, { highWaterMark: 0 });
}

Deno.test("a missing file, a folder and an empty folder are refused by name", () =>
  inFolder(async (folder) => {
    await assertRefused(readMatrixFile(`${folder}/H.mtx`), /H\.mtx: there is no such file/);
    await assertRefused(readMatrixFile(folder), /it is a folder/);
    await assertRefused(readSystemFiles({ hamiltonian: folder }), /has no files/);
  }));

Deno.test("a folder is described, and a spin or overlap left out is pointed out", async () => {
  const { rows, kPoints, scalar, hasOverlap } = await describeFile(cp2kPath("silicon_k"));
  assertEquals([rows, kPoints, scalar, hasOverlap], [26, 8, "complex", true]);
  assertEquals((await readSystemFiles({ hamiltonian: cp2kPath("o2") })).paths.length, 3);
  const { notes } = await readSystemFiles({ hamiltonian: cp2kPath("o2/o2-KS_SPIN_1-1_0.csr") });
  assertStringIncludes(notes[0], "No overlap");
  assertStringIncludes(notes[1], "o2-KS_SPIN_2-1_0.csr was not read");
});

Deno.test("one k-point of CP2K is pointed out, and H and S of different ones are refused", async () => {
  const [hamiltonian, overlap] = ["KS_SPIN_1_K_2", "S_SPIN_1_K_3"].map((name) =>
    cp2kPath(`silicon_k/silicon_k-${name}-1_0.csr`)
  );
  await assertRefused(readSystemFiles({ hamiltonian, overlap }), /belongs to K_3 but .* to K_2/);
  assertStringIncludes((await readSystemFiles({ hamiltonian })).notes.at(-1)!, "give its folder");
});

Deno.test("Wannier90's shifts are missed in a note", () =>
  inFolder(async (folder) => {
    const hamiltonian = `${folder}/a_hr.dat`;
    Deno.writeTextFileSync(hamiltonian, wannierText(CRYSTAL, 3));
    assertStringIncludes((await readSystemFiles({ hamiltonian })).notes.join(), "No _wsvec.dat");
    Deno.writeTextFileSync(`${folder}/a_wsvec.dat`, shiftsText(3));
    assert(!(await readSystemFiles({ hamiltonian })).notes.join().includes("_wsvec.dat"));
  }));

Deno.test("the example files are those that their source makes", () => {
  for (const [path, content] of Object.entries(EXAMPLES)) {
    assertEquals(
      Deno.readFileSync(new URL(`../testdata/examples/${path}`, import.meta.url)),
      encode(content),
    );
  }
});

Deno.test("OutputFiles makes folders only when it writes, and follows a link", () =>
  inFolder(async (folder) => {
    Deno.writeTextFileSync(`${folder}/old`, "old");
    Deno.symlinkSync(`${folder}/old`, `${folder}/link`);
    const output = new OutputFiles([`${folder}/a/b/one`, `${folder}/link`]);
    assertEquals(namesIn(folder), ["link", "old"]);
    await output.write([new Blob(["1"]).stream(), "2"]);
    output.discard();
    assertEquals(["a/b/one", "old"].map((name) => Deno.readTextFileSync(`${folder}/${name}`)), [
      "1",
      "2",
    ]);
    assertEquals([namesIn(folder), namesIn(`${folder}/a/b`)], [["a", "link", "old"], ["one"]]);
  }));

Deno.test("OutputFiles refuses an input under any name, and paths it cannot write", () =>
  inFolder((folder) => {
    const input = `${folder}/H.mtx`;
    Deno.writeTextFileSync(input, "H");
    Deno.symlinkSync(input, `${folder}/soft`);
    Deno.linkSync(input, `${folder}/hard`);
    for (const name of ["H.mtx", "soft", "hard", "./H.mtx", "missing/../H.mtx"]) {
      assertThrows(
        () => new OutputFiles([`${folder}/${name}`], { inputs: [input] }),
        RangeError,
        "overwrite the input",
      );
    }
    assertThrows(
      () => new OutputFiles([`${input}/below/out`]),
      RangeError,
      "is a file, not a folder",
    );
    assertThrows(() => new OutputFiles([folder]), RangeError, "is a folder");
    assertThrows(
      () => new OutputFiles([`${folder}/x`, `${folder}/./x`]),
      RangeError,
      "two outputs",
    );
    assertEquals(namesIn(folder), ["H.mtx", "hard", "soft"]);
  }));

Deno.test("a failure, an abort or a discard leaves nothing new, and older files as they were", () =>
  inFolder(async (folder) => {
    Deno.writeTextFileSync(`${folder}/old`, "old");
    const output = new OutputFiles([`${folder}/old`, `${folder}/new/deep/file`]),
      controller = new AbortController();
    const discard = (): void => {
      output.discard();
      assertEquals(namesIn(folder), ["old"]);
    };
    const failures: [() => void, string, AbortSignal?][] = [
      [() => JSON.parse("{"), "SyntaxError"],
      [() => controller.abort(), "AbortError", controller.signal],
      [discard, "AbortError"],
    ];
    for (const [action, name, signal] of failures) {
      const error = await assertRejects(() =>
        output.write(["new", interrupted(action)], { signal })
      );
      assertEquals([error.name, namesIn(folder), Deno.readTextFileSync(`${folder}/old`)], [name, [
        "old",
      ], "old"]);
    }
  }));

Deno.test({
  name: "a full disk is named, and takes the other files with it",
  ignore: !existsSync("/dev/full"),
  fn: () =>
    inFolder(async (folder) => {
      const output = new OutputFiles([`${folder}/out/first`, "/dev/full"]);
      await assertRejects(() => output.write(["1", "2"]), RangeError, "the disk is full");
      assertEquals(namesIn(folder), []);
    }),
});

Deno.test("readRows() gives each rank its rows, and all ranks the same error", () =>
  inFolder(async (folder) => {
    const checks = new URL("../testing/checks.ts", import.meta.url), argument = `${folder}/H.csc`;
    const files: [Entry[], Uint8Array][] = [
      [COMPLEX, elsiFile(COMPLEX, 4)],
      [upper(REAL), elsiFile(upper(REAL), 4, ints)],
      [COMPLEX, pexsiFile(COMPLEX, 4)],
    ];
    for (const [entries, content] of files) {
      Deno.writeFileSync(argument, content);
      for (const ranks of [5, 3, 1]) {
        const shares = await onWorkers<Entry[]>(checks, "ownEntries", { ranks, argument });
        assertEquals(listed(shares.flat()), listed(entries));
      }
    }
    Deno.writeFileSync(
      argument,
      elsiFile(REAL.map((entry) => entry.j === 3 ? { ...entry, re: NaN } : entry), 4),
    );
    await assertRejects(
      () => onWorkers(checks, "ownEntries", { ranks: 3, argument }),
      RangeError,
      "NaN",
    );
  }));

Deno.test("writing a long text file reports its progress within the file", () =>
  inFolder(async (folder) => {
    const shares: number[] = [];
    await writeMatrixFile(`${folder}/identity.mtx`, csrIdentity(200_000), {
      onProgress: ({ done, total }) => shares.push(done / total),
    });
    assert(shares.length > 2 && shares.every((share, at) => at === 0 || share > shares[at - 1]));
    assertEquals(shares.at(-1), 1);
  }));

Deno.test("files that lie beside a Hamiltonian are refused as what they are", () =>
  inFolder(async (folder) => {
    Deno.writeTextFileSync(
      `${folder}/a`,
      "## written with use_ws_distance=.true.\n-1 0 0 1 1\n1\n",
    );
    Deno.writeFileSync(`${folder}/b`, new Uint8Array(Int32Array.of(10002, 1, 5, 7, 1, 0).buffer));
    await assertRejects(() => readMatrixFile(`${folder}/a`), RangeError, "_hr.dat");
    await assertRejects(() => readMatrixFile(`${folder}/b`), RangeError, "Ergo");
  }));
