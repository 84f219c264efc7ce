// Counts what one pole sends, and times its parts on one rank.

import { type Communicator, type RankContext, serveRanks } from "@fermikit/blacs-grid";
import { type Analysis, Pencil } from "@fermikit/selinv";
import type { CsrMatrix } from "@fermikit/sparse-dbcsr-csr/csr";
import { bestSeconds } from "../_measure.ts";

export interface PoleCount {
  /** Calls of the communicator on this rank, and the bytes that they carry. */
  calls: number;
  bytes: number;
  poleSeconds: number;
  countSeconds: number;
}

export type Programs = {
  count(context: RankContext, job: { hamiltonian: CsrMatrix; analysis: Analysis }): PoleCount;
};

function bytesIn(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return Array.isArray(value) ? value.reduce((sum: number, part) => sum + bytesIn(part), 0) : 0;
}

function counting(communicator: Communicator, tally: PoleCount): Communicator {
  return new Proxy(communicator, {
    get(target, name: keyof Communicator): unknown {
      const member = target[name];
      if (typeof member !== "function") return member;
      return (...args: unknown[]): unknown => {
        const result = Reflect.apply(member, target, args);
        if (name === "split") return counting(result, tally);
        if (target.size === 1) return result;
        tally.calls++;
        tally.bytes += Math.max(bytesIn(args), bytesIn(result));
        return result;
      };
    },
  });
}

serveRanks(
  {
    count({ communicator }, { hamiltonian, analysis }): PoleCount {
      const tally = { calls: 0, bytes: 0, poleSeconds: 0, countSeconds: 0 },
        shift = { re: -0.1, im: 0.01 };
      const pencil = new Pencil({ hamiltonian }, {
        communicator: counting(communicator, tally),
        analysis,
      });
      const into = pencil.invert(shift);
      tally.countSeconds = communicator.size === 1
        ? bestSeconds(() => pencil.inertia(shift.re + 1e-3), 2)
        : 0;
      tally.calls = tally.bytes = 0;
      tally.poleSeconds = bestSeconds(() => pencil.invert(shift, { into }), 1);
      return tally;
    },
  } satisfies Programs,
);
