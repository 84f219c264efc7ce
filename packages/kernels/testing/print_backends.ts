import { loadKernels } from "../mod.ts";

for (const choice of ["auto", "native"] as const) {
  try {
    console.log(loadKernels(choice).name);
  } catch (error) {
    console.log(String(error));
  }
}
