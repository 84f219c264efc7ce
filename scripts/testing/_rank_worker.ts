import { type RankContext, serveRanks } from "@fermikit/blacs-grid";

interface Check {
  readonly module: string;
  readonly name: string;
  readonly ranks: number;
  readonly argument: unknown;
}

const programs = {
  async check({ communicator }: RankContext, check: Check): Promise<unknown> {
    const takesPart = communicator.rank < check.ranks;
    const members = communicator.split(Number(takesPart));
    if (takesPart) return (await import(check.module))[check.name](members, check.argument);
  },
};
export type Programs = typeof programs;

serveRanks(programs);
