/**
 * The `fermikit` command. `--help` lists what it does.
 *
 * @module
 */

import { environment } from "./commands/_machine.ts";
import { run } from "./run.ts";

if (import.meta.main) {
  // `deno task` starts in the checkout, but paths are relative to where the command was typed.
  const typedIn = environment("FERMIKIT_CWD");
  if (typedIn) Deno.chdir(typedIn);
  Deno.exit(await run(Deno.args));
}
