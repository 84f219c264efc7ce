import type { Communicator } from "@fermikit/blacs-grid";
import { commandHelp, generalHelp } from "./arguments/help.ts";
import { parseCall } from "./arguments/parse.ts";
import { idleLauncherNotes } from "./commands/_machine.ts";
import manifest from "./deno.json" with { type: "json" };
import { ProgressBar } from "./output/progress_bar.ts";
import { json } from "./output/text.ts";

/** Where a run's lines go. */
export interface Terminal {
  log(text: string): void;
  error(text: string): void;
}

const SUCCESS = 0, FAILED_COMPUTATION = 1, WRONG_INPUT = 2;

/** Runs one command line and returns its exit status. Under MPI only rank 0 prints. */
export async function run(args: readonly string[], terminal: Terminal = console): Promise<number> {
  let speaks = true, close = (): void => {};
  try {
    // MPI comes first, so that even a mistyped option is reported once.
    const world = args.includes("--mpi")
      ? (await import("@fermikit/blacs-grid/mpi")).connectMpi()
      : undefined;
    if (world) [speaks, close] = [world.communicator.rank === 0, world.close];
    const { text, notes } = await (world
      ? world.run((ranks) => answer(args, ranks))
      : answer(args));
    if (speaks) {
      terminal.log(text);
      for (const note of notes) terminal.error(`note: ${note}`);
    }
    return SUCCESS;
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    const { message, status } = explain(error);
    if (speaks) {
      terminal.error(args.includes("--debug") ? `${error.stack}` : `fermikit: ${message}`);
    }
    return status;
  } finally {
    close();
  }
}

async function answer(
  args: readonly string[],
  communicator?: Communicator,
): Promise<{ text: string; notes: readonly string[] }> {
  const wantsHelp = args[0] === "help" || args.includes("--help") || args.includes("-h");
  if (wantsHelp) {
    const name = args[0] === "help" ? args[1] : args[0];
    return { text: !name || name.startsWith("-") ? generalHelp() : commandHelp(name), notes: [] };
  }
  if (["--version", "version"].includes(args[0])) {
    return { text: `fermikit ${manifest.version}`, notes: [] };
  }
  if (args.length === 0) {
    throw new RangeError('Cannot run without a command: see "fermikit --help"');
  }

  const { signature, operands, flags } = parseCall(args),
    bar = new ProgressBar(!communicator?.rank);
  if (communicator && operands.includes("/dev/stdin")) {
    throw new RangeError(
      "Cannot read the standard input with --mpi: every rank reads, name a file",
    );
  }
  const { run: command } = await signature.load();
  try {
    const { data, text, notes: own } = await command({
      operands,
      flags,
      communicator,
      onProgress: bar.show,
    });
    const notes = communicator ? own : [...own, ...idleLauncherNotes()];
    return { text: flags.has("json") ? json({ ...data, notes }) : text, notes };
  } catch (error) {
    // The libraries know matrices, not files.
    if (
      error instanceof RangeError &&
      /\b(overlap|Hamiltonian|lead|wire|input holds)\b/.test(error.message) &&
      !error.message.includes(operands[0])
    ) {
      error.message += `\n  in ${operands.join(" and ")}`;
    }
    throw error;
  } finally {
    bar.clear();
  }
}

/** The libraries throw a RangeError for bad input, and so does the engine for lack of memory. */
function explain(error: Error): { message: string; status: number } {
  if (/allocation failed|out of memory/i.test(error.message)) {
    return {
      message: "Cannot go on: out of memory, use fewer workers or more machines",
      status: FAILED_COMPUTATION,
    };
  }
  const wrongInput = error instanceof RangeError || error.name === "NotCapable";
  return { message: error.message, status: wrongInput ? WRONG_INPUT : FAILED_COMPUTATION };
}
