import type { Communicator } from "../communicator.ts";
import { Endpoint } from "../messaging/_endpoint.ts";
import { Group } from "../messaging/_group.ts";
import type { ErrorOptions } from "../messaging/failure.ts";
import { loadMpi } from "./_library.ts";
import { MpiTransport } from "./_mpi_transport.ts";

/** The processes that the MPI launcher started. */
export interface MpiWorld {
  /** All of them. */
  readonly communicator: Communicator;
  /** Runs a program on all ranks. If it throws on one, it ends with that error on all. */
  run<T>(
    program: (communicator: Communicator) => T | Promise<T>,
    options?: ErrorOptions,
  ): Promise<T>;
  /** Finalises MPI. Every rank calls it before it exits. */
  close(): void;
}

let connected = false;

/** Initialises MPI, which a process can do once. `FERMIKIT_MPI` names a library to load. */
export function connectMpi(): MpiWorld {
  if (connected) throw new RangeError("Cannot connect to MPI twice: keep the first connection");
  const mpi = loadMpi();
  connected = true;
  const transport = new MpiTransport(mpi), endpoint = new Endpoint(transport);
  const communicator = new Group(endpoint);
  let open = true;
  return {
    communicator,
    run: (program, options) => endpoint.run(() => program(communicator), options),
    close(): void {
      if (!open) return;
      open = false;
      transport.flush();
      mpi.finalize();
    },
  };
}
