// What must hold for a release: documented exports, publishable packages, no break, working installs.

import { repositoryPath } from "../testing/resources.ts";
import { LAYERS, publicEntryPoints } from "../workspace.ts";
import { checkInstalls } from "./_install.ts";
import { output } from "./_run.ts";
import { describeApi, SNAPSHOT } from "./api_snapshot.ts";

function checkApi(): void {
  const recorded = new Set(Deno.readTextFileSync(SNAPSHOT).trimEnd().split("\n")),
    present = new Set(describeApi());
  const changes = [
    ...[...recorded.difference(present)].map((line) => `- ${line}`),
    ...[...present.difference(recorded)].map((line) => `+ ${line}`),
  ];
  if (changes.length === 0) return;
  throw new Error(
    `The public API has changed:\n${changes.join("\n")}\n` +
      'If programs written against the "-" lines still work, record it with "deno task api"',
  );
}

/** The command line needs `@std/cli` from JSR, so offline only the libraries can be tried. */
async function checkPublishing(): Promise<void> {
  const publish = [Deno.execPath(), "publish", "--dry-run", "--allow-dirty", "--no-check"];
  if (Deno.env.get("FERMIKIT_OFFLINE") !== "1") return void await output(publish);
  for (const member of LAYERS) await output(publish, { cwd: repositoryPath(`packages/${member}`) });
}

const checks: Record<string, () => unknown> = {
  api: checkApi,
  docs: () =>
    output([Deno.execPath(), "doc", "--lint", ...publicEntryPoints().map(({ path }) => path)]),
  publishing: checkPublishing,
  installs: checkInstalls,
};
for (const [name, check] of Object.entries(checks)) {
  if (Deno.args.length > 0 && !Deno.args.includes(name)) continue;
  await check();
  console.log(`Checked ${name}`);
}
