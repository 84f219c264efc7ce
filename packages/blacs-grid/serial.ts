import type { Communicator } from "./communicator.ts";
import { Endpoint } from "./messaging/_endpoint.ts";
import { Group } from "./messaging/_group.ts";

/**
 * A communicator of one rank, on the calling thread. Its collectives copy nothing.
 *
 * @example
 * ```ts
 * import { serialCommunicator } from "@fermikit/blacs-grid";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(serialCommunicator().allReduceNumber(3, "sum"), 3);
 * ```
 */
export function serialCommunicator(): Communicator {
  // The endpoint delivers a rank's messages to itself, so nothing is left to transport.
  return new Group(new Endpoint({ rank: 0, size: 1, send(): void {}, poll(): void {} }));
}
