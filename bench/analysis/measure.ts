// Analyzes one matrix file in a cold process, and prints the figures as JSON.

import { readMatrixFile } from "@fermikit/matrix-io/files";
import { analyze } from "@fermikit/selinv";

const { matrix } = await readMatrixFile(Deno.args[0]);
const start = performance.now();
const { ordering, factorNonzeros, flops } = analyze(matrix);
const seconds = (performance.now() - start) / 1000;
console.log(JSON.stringify({ ordering, factorNonzeros, flops, seconds }));
