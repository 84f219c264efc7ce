import { type RankContext, serveRanks } from "../mod.ts";

const programs = {
  count({ onProgress }: RankContext, total: number): void {
    for (let done = 1; done <= total; done++) onProgress?.({ stage: "counting", done, total });
  },
  waitForEver({ communicator }: RankContext): void {
    communicator.receive(1 - communicator.rank, Uint8Array);
  },
};
export type Programs = typeof programs;

serveRanks(programs);
