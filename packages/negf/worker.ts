import { serveRanks } from "@fermikit/blacs-grid";
import { programs } from "./_tasks.ts";

serveRanks(programs);
