import { hasNativeKernels } from "@fermikit/kernels";
import { readSystemFiles } from "@fermikit/matrix-io/files";
import { sampleSystem } from "@fermikit/matrix-io";
import { Pencil } from "@fermikit/selinv";
import { cellPath } from "@testing/resources.ts";
import { ENERGY, SHIFT } from "./_programs.ts";

const MODELS = [["nanotube", [20, 1, 1]], ["square", [100, 100, 1]]] as const;

for (const [cell, supercell] of MODELS) {
  const system = await readSystemFiles({ hamiltonian: cellPath(cell) });
  const [{ hamiltonians: [hamiltonian], overlap }] = sampleSystem(system, { supercell }).points;
  const group = `${cell} ${supercell.join("x")}`;
  for (const backend of hasNativeKernels() ? ["native", "wasm"] as const : ["wasm"] as const) {
    const pencil = new Pencil({ hamiltonian, overlap }, { backend }), into = pencil.invert(SHIFT);
    Deno.bench(`pole, ${backend}`, { group }, () => void pencil.invert(SHIFT, { into }));
    Deno.bench(`inertia count, ${backend}`, { group }, () => void pencil.inertia(ENERGY));
  }
}
