import type { RunControls } from "@fermikit/blacs-grid";

/** Reports a finished step, and stops if the caller has asked for that. */
export function checkpoint(
  controls: RunControls,
  stage: string,
  done: number,
  total: number,
): void {
  controls.onProgress?.({ stage, done, total });
  controls.signal?.throwIfAborted();
}
