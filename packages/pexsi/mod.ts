export { ConvergenceError } from "./convergence_error.ts";
