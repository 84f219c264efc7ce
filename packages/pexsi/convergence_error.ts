/** The solver could not keep its accuracy promise. The message names the cause and a remedy. */
export class ConvergenceError extends Error {
  /** Always `"ConvergenceError"`. */
  override name = "ConvergenceError";
}
