/** How far a long call has come. */
export interface Progress {
  /** What is being done, such as `"poles"`. */
  readonly stage: string;
  /** Steps of this stage that are finished. */
  readonly done: number;
  /** Steps of this stage in all; an estimate where the stage iterates to convergence. */
  readonly total: number;
}

/** What every long call accepts. */
export interface RunControls {
  /** Called after each step. */
  readonly onProgress?: (progress: Progress) => void;
  /** Ends the call with the signal's reason. */
  readonly signal?: AbortSignal;
}
