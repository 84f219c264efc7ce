export type { Communicator, NumericArray, NumericArrayType, Reduction } from "./communicator.ts";
export type { Progress, RunControls } from "./progress.ts";
