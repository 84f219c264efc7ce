import { serveRanks } from "@fermikit/blacs-grid";
import { programs } from "./_programs.ts";

serveRanks(programs);
