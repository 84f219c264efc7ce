import type { Communicator } from "./communicator.ts";
import { describeFailure, type ErrorOptions, reviveFailure } from "./messaging/failure.ts";

/**
 * Runs a local step on every rank. If it throws anywhere, all ranks throw the error of the lowest
 * rank that failed, so they can catch it in step and carry on. The step must not wait for a rank
 * that may fail.
 */
export function together<T>(
  communicator: Communicator,
  action: () => T,
  options?: ErrorOptions,
): T {
  const { rank, size } = communicator;
  let result: T | undefined, thrown: unknown, failed = false;
  try {
    result = action();
  } catch (error) {
    [thrown, failed] = [error, true];
  }
  const first = communicator.allReduceNumber(failed ? rank : size, "min");
  if (first === size) return result as T;
  const own = first === rank ? describeFailure(thrown) : undefined;
  const failure = communicator.broadcastValue(own, first);
  throw first === rank ? thrown : reviveFailure(failure, options);
}
