import { assertEquals, assertRejects, assertThrows } from "@std/assert";
import { hasMpi, onMpi, onWorkers } from "@testing/ranks.ts";
import { serialCommunicator } from "./mod.ts";
import { everything, PivotError } from "./testing/checks.ts";

const checks = new URL("./testing/checks.ts", import.meta.url);

Deno.test("the serial communicator keeps the contract", () => {
  assertEquals(everything(serialCommunicator()), 0);
  assertThrows(() => serialCommunicator().receive(0, Int32Array), Error, "no such message");
});

Deno.test("workers keep the contract on 1 to 6 ranks", async () => {
  for (let ranks = 1; ranks <= 6; ranks++) {
    assertEquals(await onWorkers(checks, "everything", { ranks }), [...Array(ranks).keys()]);
  }
});

Deno.test("one worker's error ends a collective, reaches the caller and leaves the pool usable", async () => {
  const options = { ranks: 3, errors: [PivotError] };
  const error = await assertRejects(() => onWorkers(checks, "lastRankThrows", options), PivotError);
  assertEquals(error.index, 3);
  assertEquals(await onWorkers(checks, "everything", options), [0, 1, 2]);
});

Deno.test("a collective that one rank leaves out is an error, not a hang", async () => {
  const run = () => onWorkers(checks, "firstRankSkipsBarrier", { ranks: 2 });
  await assertRejects(run, Error, "same collective calls");
});

for (const flavor of ["openmpi", "mpich"] as const) {
  const ignore = !hasMpi(flavor);
  Deno.test(`${flavor} keeps the contract`, { ignore }, async () => {
    assertEquals(await onMpi(checks, "everything", { ranks: 3, flavor }), [0, 1, 2]);
  });

  Deno.test(`one rank's error ends all ranks under ${flavor}`, { ignore }, async () => {
    await assertRejects(
      () => onMpi(checks, "lastRankThrows", { ranks: 2, flavor }),
      Error,
      "Pivot 3",
    );
  });
}

// It takes 7 GB, so it runs on request.
Deno.test("MPI carries a message past 2³¹ bytes", {
  ignore: !hasMpi("openmpi") || !Deno.env.has("FERMIKIT_LARGE_TESTS"),
}, async () => {
  const argument = 2 ** 31 + 5;
  const [, got] = await onMpi(checks, "longMessage", { ranks: 2, flavor: "openmpi", argument });
  assertEquals(got, [argument, 1, 2, 3]);
});
