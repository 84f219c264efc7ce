// Runs the manual's shell commands. Blocks marked `sh ignore` build, install or need a cluster:
// `.ci/run` and `check:release` cover those, and here their tasks only have to exist.

import { assert, assertEquals } from "@std/assert";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { hasMpi } from "./testing/ranks.ts";
import {
  DENO_RUN,
  hasScipy,
  MPI_ENVIRONMENT,
  PYTHON,
  repositoryPath,
} from "./testing/resources.ts";

const pages = [
  "README.md",
  ...[...Deno.readDirSync(repositoryPath("docs"))].map(({ name }) => `docs/${name}`),
]
  .filter((page) => page.endsWith(".md")).sort();
const quoted = (words: readonly string[]) => words.map((word) => `'${word}'`).join(" ");

/** A folder that looks like a checkout, with `fermikit` installed and a `deno` that stays offline. */
function prepareFolder(): string {
  const folder = Deno.makeTempDirSync();
  for (const name of ["apps", "bench", "packages"]) {
    Deno.symlinkSync(repositoryPath(name), `${folder}/${name}`);
  }
  const programs = {
    fermikit: `exec ${
      quoted([Deno.execPath(), ...DENO_RUN, repositoryPath("apps/solver/main.ts")])
    } "$@"`,
    deno: `shift; args=("\${@/#apps/${repositoryPath("apps")}}"); exec ${
      quoted([Deno.execPath(), "run", ...DENO_RUN.slice(2)])
    } "\${args[@]}"`,
    mpirun: 'exec mpiexec.openmpi --oversubscribe --bind-to none "$@"',
  };
  Deno.mkdirSync(`${folder}/bin`);
  for (const [name, body] of Object.entries(programs)) {
    Deno.writeTextFileSync(`${folder}/bin/${name}`, `#!/usr/bin/env bash\n${body}\n`, {
      mode: 0o755,
    });
  }
  return folder;
}

for (const page of pages) {
  const text = Deno.readTextFileSync(repositoryPath(page));
  const blocks = [...text.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, commands]) => commands);
  if (blocks.length === 0) continue;
  Deno.test(`the commands of ${page} run`, async (t) => {
    const cwd = prepareFolder(),
      env = { ...MPI_ENVIRONMENT, PATH: `${cwd}/bin:${Deno.env.get("PATH")}` };
    try {
      for (const block of blocks) {
        const ignore = (block.includes("mpirun") && !hasMpi("openmpi")) ||
          (block.includes(PYTHON) && !hasScipy);
        const fn = async () => {
          const { code, stderr } = await new Deno.Command("bash", {
            args: ["-e", "-c", block],
            cwd,
            env,
            stdin: "null",
          }).output();
          assertEquals(code, 0, new TextDecoder().decode(stderr));
        };
        await t.step({ name: block.slice(0, 60).split("\n")[0], ignore, fn });
      }
    } finally {
      Deno.removeSync(cwd, { recursive: true });
    }
  });
}

Deno.test("the manual names only tasks and files that exist", () => {
  const { tasks } = JSON.parse(Deno.readTextFileSync(repositoryPath("deno.json")));
  for (const page of pages) {
    const text = Deno.readTextFileSync(repositoryPath(page));
    for (const [, task] of text.matchAll(/deno(?:@2)? task ([\w:]+)/g)) {
      assert(task in tasks, `${page}: ${task}`);
    }
    for (const [, link] of text.matchAll(/\]\(([^):#]+)[^):]*\)/g)) {
      assert(existsSync(repositoryPath(`${dirname(page)}/${link}`)), `${page}: ${link}`);
    }
  }
});
