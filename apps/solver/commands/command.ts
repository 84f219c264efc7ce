import type { Communicator, Progress } from "@fermikit/blacs-grid";
import type { Flags } from "../arguments/flags.ts";

/** What a command works with. */
export interface Context {
  readonly operands: readonly string[];
  readonly flags: Flags;
  /** Only under MPI. */
  readonly communicator?: Communicator;
  readonly onProgress: (progress: Progress) => void;
}

/** What a command has found. */
export interface Report {
  /** For `--json`. */
  readonly data: object;
  /** For people. */
  readonly text: string;
  /** Warnings, for both. */
  readonly notes: readonly string[];
}

export type Command = (context: Context) => Promise<Report>;

/** Returns a function that gives the seconds since it was last called, or since now. */
export function stopwatch(): () => number {
  let last = performance.now();
  return () => {
    const previous = last;
    last = performance.now();
    return Math.round((last - previous) * 1000) / 1e6;
  };
}

/** The most energies in one range. */
export const MOST_POINTS = 1_000_000;
