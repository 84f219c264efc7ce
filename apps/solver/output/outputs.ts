import { together } from "@fermikit/blacs-grid";
import { OutputFiles } from "@fermikit/matrix-io/files";
import type { Context } from "../commands/command.ts";

export type Content = string | Uint8Array | ReadableStream<Uint8Array>;

/** A file that a command will write from its result; left out where the path is undefined. */
export type Output<Result> = readonly [
  path: string | undefined,
  content: (result: Result) => Content | Promise<Content>,
];

const SIGNALS = Deno.build.os === "windows"
  ? { SIGINT: 130 }
  : { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };

/**
 * Checks now, before the computation, that the files can be written. The function returned writes
 * all of them or none. Under MPI, rank 0 does both.
 */
export function prepareOutputs<Result>(
  { communicator, flags, onProgress }: Context,
  inputs: readonly string[],
  outputs: readonly Output<Result>[],
): (result: Result) => Promise<void> {
  if (/\.(png|pdf|jpe?g|eps|ps|gif|tiff?|webp)$/i.test(flags.text("plot") ?? "")) {
    throw flags.refuse("plot", "plots are drawn as SVG, end the name in .svg");
  }
  if (outputs.some(([path]) => /^-($|\/)/.test(path ?? ""))) {
    throw new RangeError(`Cannot write to "-": name the output, or /dev/stdout for one file`);
  }
  const wanted = outputs.filter(([path]) => path !== undefined);
  const open = (): OutputFiles | undefined =>
    wanted.length === 0 || communicator?.rank
      ? undefined
      : new OutputFiles(wanted.map(([path]) => path!), { inputs });
  const files = communicator ? together(communicator, open) : open();

  return async (result) => {
    if (!files) return;
    const contents = await Promise.all(
      wanted.map(async ([path, content]) => packed(path!, await content(result))),
    );
    // Only while writing: a listener would keep Ctrl-C from ending a computation on this thread.
    const listeners = Object.entries(SIGNALS).map(([signal, status]) =>
      [signal as Deno.Signal, (): void => (files.discard(), Deno.exit(status))] as const
    );
    for (const listener of listeners) Deno.addSignalListener(...listener);
    try {
      await files.write(contents, { onProgress });
    } finally {
      for (const listener of listeners) Deno.removeSignalListener(...listener);
    }
  };
}

/** Gzipped, if the name says so. */
function packed(path: string, content: Content): Content {
  if (!/\.gz$/i.test(path)) return content;
  return new Response(content as BodyInit).body!.pipeThrough(new CompressionStream("gzip"));
}
