import type { Communicator } from "@fermikit/blacs-grid";
import type { BackendChoice } from "@fermikit/kernels";
import { readMatrixFile } from "@fermikit/matrix-io/files";
import { Pencil } from "@fermikit/selinv";
import { bestSeconds } from "../_measure.ts";

/** The shift at which MUMPS factors. */
export const SHIFT = { re: 0.1, im: 0.05 };

/** Where levels are counted: no round number, at which a model may have a zero diagonal. */
export const ENERGY = -0.0513;

export interface PoleJob {
  readonly hamiltonian: string;
  readonly overlap: string;
  readonly backend: BackendChoice;
  /** How often to time a later pole and a count. */
  readonly repeats: number;
}

/** In seconds. */
export interface PoleTimes {
  /** With compilation and the first use of its memory. */
  readonly first: number;
  readonly later: number;
  readonly inertia: number;
}

/** Reads and analyzes a case. */
async function loadPencil(job: PoleJob, communicator?: Communicator): Promise<Pencil> {
  const { matrix: hamiltonian } = await readMatrixFile(job.hamiltonian);
  const { matrix: overlap } = await readMatrixFile(job.overlap);
  return new Pencil({ hamiltonian, overlap }, { backend: job.backend, communicator });
}

export const programs = {
  /** Times poles, and checks that tr(G (H − zS)) is the order of the matrix. */
  async pole({ communicator }: { communicator: Communicator }, job: PoleJob): Promise<PoleTimes> {
    const pencil = await loadPencil(job, communicator), { repeats } = job;
    communicator.barrier();
    const start = performance.now(), into = pencil.invert(SHIFT);
    communicator.barrier();
    const first = (performance.now() - start) / 1000;
    const later = bestSeconds(
      () => (pencil.invert(SHIFT, { into }), communicator.barrier()),
      repeats,
    );

    const { hamiltonian, overlap } = pencil.traces(into);
    const trace = hamiltonian.re - SHIFT.re * overlap.re + SHIFT.im * overlap.im;
    if (!(Math.abs(trace / pencil.size - 1) < 1e-10)) throw new Error(`Wrong trace ${trace}`);
    return { first, later, inertia: bestSeconds(() => pencil.inertia(ENERGY), repeats) };
  },
};
