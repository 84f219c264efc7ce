// Checks the layering and the types of the source, tests aside. Arguments go to `deno check`.

import { layeringFaults } from "./layering.ts";
import { repositoryPath } from "./testing/resources.ts";
import { isAssemblyScript, isTestCode, typeScriptFiles } from "./workspace.ts";

const members = ["packages", "apps"].flatMap(typeScriptFiles).filter((path) =>
  !isAssemblyScript(path)
);
const faults = members.flatMap((path) =>
  layeringFaults(path, Deno.readTextFileSync(repositoryPath(path)))
);
for (const fault of faults) console.error(fault);

const sources = [...members, ...["bench", "scripts"].flatMap(typeScriptFiles)]
  .filter((path) => !isTestCode(path) && !isAssemblyScript(path));
const { success } = await new Deno.Command(Deno.execPath(), {
  args: ["check", "--quiet", ...Deno.args, ...sources],
  cwd: repositoryPath("."),
}).spawn().status;
Deno.exit(success && faults.length === 0 ? 0 : 1);
