import { assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { assertFails, call, callJson, chain, inFolder } from "../testing/cli.ts";
import { COMMANDS } from "./commands.ts";
import { parseCall } from "./parse.ts";

Deno.test("a mistyped command, option or choice gets a suggestion", async () => {
  await assertFails(["slove", "H"], 2, "did you mean solve?");
  await assertFails(["solve", "H", "--electron", "4"], 2, "did you mean --electrons?");
  await assertFails(["solve", "H", "--method", "diagonalise"], 2, "did you mean diagonalize?");
  await assertFails(["solve", "H", "--mu", "0"], 2, "did you mean --chemical-potential?");
  await assertFails(["solve", "H", "-o", "results"], 2, "did you mean --out?");
  await assertFails(["solve", "H", "--shifts", "1"], 2, "belongs to inertia");
  await assertFails(["constructor"], 2, "no command");
});

Deno.test("a wrong call names what is wrong", async () => {
  await assertFails([], 2, "--help");
  await assertFails(["solve"], 2, "H is missing");
  await assertFails(["solve", "H", "S", "T"], 2, '"T" is one file too many');
  await assertFails(["solve", "H", "--out", "--json"], 2, "--out without a value");
  await assertFails(["solve", "H", "--out", "a", "--out=b"], 2, "twice");
  await assertFails(["solve", "H", "--electrons=2", "--chemical-potential=0"], 2, "both");
  await assertFails(["solve", "H", "--supercell", "4x4"], 2, "4x4x1");
  await assertFails(["solve", "absent.mtx"], 2, "absent.mtx");
  await inFolder({ H: chain(4) }, async (path) => {
    await assertFails(["solve", path("H")], 2, "--electrons");
    for (
      const option of [
        "--electrons=0x2",
        "--temperature=-1",
        "--temperature=3C",
        "--workers=0",
        "--tolerance=1e-30",
      ]
    ) {
      await assertFails(
        ["solve", path("H"), option, ...option.includes("electrons") ? [] : ["--electrons=2"]],
        2,
        option.slice(2).split("=")[0],
      );
    }
  });
});

Deno.test("negative values and numeric file names survive parsing", () => {
  for (const args of [["--energy", "-0.5"], ["--energy=-0.5"]]) {
    const { flags, operands } = parseCall(["ldos", "007", ...args, "--json", "1e3"]);
    assertEquals([flags.energy("energy")!("ev"), flags.has("json"), operands], [-0.5, true, [
      "007",
      "1e3",
    ]]);
  }
});

Deno.test("a dash stands for the standard input", () => {
  assertEquals(parseCall(["solve", "-", "S"]).operands, ["/dev/stdin", "S"]);
  assertEquals(parseCall(["solve", "H", "-"]).operands, ["H", "/dev/stdin"]);
});

Deno.test("quantities are converted to the input's unit", () =>
  inFolder({ H: chain(4) }, async (path) => {
    const kT = async (temperature: string, unit: string) =>
      (await callJson(
        "solve",
        path("H"),
        "--electrons=4",
        "--temperature",
        temperature,
        "--unit",
        unit,
      )).kT;
    assertAlmostEquals(await kT("300", "hartree"), 9.5004346903668e-4, 1e-16);
    assertAlmostEquals(await kT("25meV", "ev"), 0.025, 1e-16);
    assertAlmostEquals(await kT("0.1Ha", "rydberg"), 0.2, 1e-16);
  }));

Deno.test("help lists every command, and each command's options", async () => {
  const { stdout } = await call("--help");
  for (const [name, { options }] of Object.entries(COMMANDS)) {
    assertStringIncludes(stdout, `  ${name} `);
    const help = await call(name, "--help");
    for (const option of options) assertStringIncludes(help.stdout, `--${option}`);
  }
});
