import { type RankContext, serveRanks } from "@fermikit/blacs-grid";
import { type Inversion, type InversionRequest, invert } from "./_invert.ts";

export type Programs = { invert(context: RankContext, request: InversionRequest): Inversion };

serveRanks({ invert: (context, request) => invert(request, context) } satisfies Programs);
