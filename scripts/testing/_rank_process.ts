import { connectMpi } from "@fermikit/blacs-grid/mpi";

const { module, name, argument } = JSON.parse(Deno.args[0]);
const world = connectMpi(), isFirst = world.communicator.rank === 0;
try {
  const results = await world.run(async (communicator) =>
    communicator.allGatherValue(await (await import(module))[name](communicator, argument))
  );
  const listed = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? [...value as Float64Array] : value;
  if (isFirst) console.log(JSON.stringify(results, listed));
} catch (error) {
  if (isFirst) console.error(error);
  Deno.exitCode = 1;
} finally {
  world.close();
}
