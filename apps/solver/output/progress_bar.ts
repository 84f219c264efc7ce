import type { Progress } from "@fermikit/blacs-grid";

const BAR_CELLS = 20;
/** Milliseconds before the first drawing, so that quick commands show none, and between drawings. */
const DELAY = 300, INTERVAL = 100;
const CLEAR_LINE = "\r\x1b[K";

/** One line on a terminal: the stage, a bar and the time left. Elsewhere it shows nothing. */
export class ProgressBar {
  readonly #enabled: boolean;
  #nextDrawing = performance.now() + DELAY;
  #drawn = false;
  /** Where the present stage was first seen. */
  #start = { stage: "", done: 0, time: 0 };

  constructor(wanted: boolean) {
    this.#enabled = wanted && Deno.stderr.isTerminal();
  }

  readonly show = ({ stage, done, total }: Progress): void => {
    if (!this.#enabled) return;
    const time = performance.now(), isNew = stage !== this.#start.stage || done < this.#start.done;
    if (isNew) this.#start = { stage, done, time };
    if (time < this.#nextDrawing && !(isNew && this.#drawn)) return;
    this.#nextDrawing = time + INTERVAL;

    const share = total > 0 ? Math.min(done / total, 1) : 0, filled = Math.round(share * BAR_CELLS);
    const steps = done - this.#start.done;
    const left = steps > 0 && total > done
      ? `, ${duration((time - this.#start.time) / steps * (total - done))} left`
      : "";
    const bar = "█".repeat(filled) + "░".repeat(BAR_CELLS - filled);
    this.#write(`${CLEAR_LINE}${stage} ${bar} ${Math.floor(100 * share)}%${left}`);
    this.#drawn = true;
  };

  clear(): void {
    if (this.#drawn) this.#write(CLEAR_LINE);
    this.#drawn = false;
  }

  #write(text: string): void {
    // Synchronous, because the computation may not yield for minutes.
    Deno.stderr.writeSync(new TextEncoder().encode(text));
  }
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  return seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}
