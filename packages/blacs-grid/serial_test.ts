import { assertThrows } from "@std/assert";
import { ProcessGrid, serialCommunicator } from "./mod.ts";

Deno.test("a misspelt reduction or order is refused on one rank too", () => {
  const communicator = serialCommunicator();
  assertThrows(() => communicator.allReduceNumber(1, "mean" as "sum"), RangeError, "choose sum");
  const order = "rows" as "row-major";
  assertThrows(() => new ProcessGrid(communicator, { order }), RangeError, "give row-major");
});
