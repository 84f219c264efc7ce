import { type RankContext, serveRanks } from "@fermikit/blacs-grid";
import type { Channels } from "../problem/_channels.ts";
import {
  type Query,
  type RankSettings,
  RankSolver,
  type SolveReply,
  type SolveRequest,
} from "./_rank_solver.ts";

/** What the workers of a solver can run. Rank 0 answers for all. */
export type Programs = {
  start(context: RankContext, settings: RankSettings): void;
  solve(context: RankContext, request: SolveRequest): Promise<SolveReply | undefined>;
  query(context: RankContext, call: { name: Query; system: Channels; argument: object }): unknown;
};

let solver: RankSolver;

const programs: Programs = {
  start({ communicator }, settings): void {
    solver = new RankSolver(communicator, settings);
  },
  async solve(context, request): Promise<SolveReply | undefined> {
    const reply = await solver.solve(request, context);
    if (context.communicator.rank !== 0) return undefined;
    for (const channel of reply.parts.flatMap((part) => part.channels)) {
      for (const name of request.matrices) context.handOver(channel[name]!.values);
    }
    return reply;
  },
  query(context, { name, system, argument }): unknown {
    const answer = solver.query(name, system, argument, context);
    return context.communicator.rank === 0 ? answer : undefined;
  },
};

serveRanks(programs);
