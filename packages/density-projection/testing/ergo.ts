// Runs the real Ergo in a folder of its own.

/** What a Hartree–Fock run leaves behind. */
export interface ErgoRun {
  readonly log: string;
  /** The iterations and energy; NaN unless it converged. */
  readonly iterations: number;
  readonly energy: number;
  /** A file that it wrote. */
  readonly files: Readonly<Record<string, Uint8Array>>;
}

/**
 * Ergo exits with 0 even when it rejects its input, so all results come from the log. It is stopped
 * once that matches `until`.
 */
export async function runErgo(
  input: {
    geometry: string;
    basis: string;
    guess?: Uint8Array;
    settings?: readonly string[];
    until?: RegExp;
  },
): Promise<ErgoRun> {
  const folder = await Deno.makeTempDir();
  try {
    await Deno.writeTextFile(`${folder}/molecule.xyz`, input.geometry);
    const byName = !input.basis.includes("\n");
    if (!byName) await Deno.writeTextFile(`${folder}/own-basis`, input.basis);
    if (input.guess) await Deno.writeFile(`${folder}/guess.bin`, input.guess);
    const commands = [
      "set_nthreads(1)",
      `tmpdir="${folder}"`,
      `basis="${byName ? input.basis : "own-basis"}"`,
      ...input.guess ? ['initial_density="guess.bin"'] : [],
      ...input.settings ?? [],
      'run "HF"',
    ];
    const args = ["-m", "molecule.xyz", ...commands.flatMap((command) => ["-e", command])];
    const env = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    const readLog = () => Deno.readTextFileSync(`${folder}/ergoscf.out`);
    await Deno.writeTextFile(`${folder}/ergoscf.out`, "");
    const stop = new AbortController();
    const watch = setInterval(() => input.until?.test(readLog()) && stop.abort(), 100);
    await new Deno.Command("ergo", { args, cwd: folder, env, signal: stop.signal }).output()
      .finally(() => clearInterval(watch));

    const log = readLog();
    const written = [...Deno.readDirSync(folder)].filter(({ name }) => name.endsWith(".bin"));
    return {
      log,
      iterations: Number(/CONVERGED after\s+(\d+) iterations/.exec(log)?.[1]),
      energy: Number(/FINAL ENERGY:\s*(\S+)/.exec(log)?.[1]),
      files: Object.fromEntries(
        written.map(({ name }) => [name, Deno.readFileSync(`${folder}/${name}`)]),
      ),
    };
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}
