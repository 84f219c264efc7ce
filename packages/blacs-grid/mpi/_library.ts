// Loads Open MPI or MPICH, whose binary interfaces differ, behind the few calls that we need.

/** The calls of MPI on the world communicator, with messages of bytes. */
export interface MpiLibrary {
  readonly rank: number;
  readonly size: number;
  /** Starts a send and returns its request. `bytes` must stay alive until that is finished. */
  startSend(bytes: Uint8Array, to: number, tag: number): Uint8Array;
  isFinished(request: Uint8Array): boolean;
  /** Whether a message with this tag waits, from any rank. */
  hasMessage(tag: number): boolean;
  receive(bytes: Uint8Array, from: number | "any", tag: number): void;
  /** Offers this core to other processes. */
  yieldCore(): void;
  finalize(): void;
}

interface Flavor {
  readonly name: string;
  readonly files: readonly string[];
  readonly debianPackages: string;
  readonly anySource: number;
  /** MPI_COMM_WORLD and MPI_BYTE: the addresses of symbols, or constants. */
  readonly handles: readonly [string, string] | readonly [bigint, bigint];
}

const OPEN_MPI: Flavor = {
  name: "Open MPI",
  files: ["libmpi.so.40", "libmpi.40.dylib", "/opt/homebrew/lib/libmpi.40.dylib"],
  debianPackages: "openmpi-bin and libopenmpi-dev",
  anySource: -1,
  handles: ["ompi_mpi_comm_world", "ompi_mpi_byte"],
};
const MPICH: Flavor = {
  name: "MPICH",
  files: ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "/opt/homebrew/lib/libmpi.12.dylib"],
  debianPackages: "mpich",
  anySource: -2,
  handles: [0x44000000n, 0x4c00010dn],
};

// Handles are pointers in Open MPI and ints in MPICH. A 64-bit argument slot carries either.
const SYMBOLS = {
  MPI_Init_thread: { parameters: ["pointer", "pointer", "i32", "buffer"], result: "i32" },
  MPI_Comm_rank: { parameters: ["u64", "buffer"], result: "i32" },
  MPI_Comm_size: { parameters: ["u64", "buffer"], result: "i32" },
  MPI_Isend: { parameters: ["buffer", "i32", "u64", "i32", "i32", "u64", "buffer"], result: "i32" },
  MPI_Recv: { parameters: ["buffer", "i32", "u64", "i32", "i32", "u64", "buffer"], result: "i32" },
  MPI_Iprobe: { parameters: ["i32", "i32", "u64", "buffer", "buffer"], result: "i32" },
  MPI_Test: { parameters: ["buffer", "buffer", "buffer"], result: "i32" },
  MPI_Finalize: { parameters: [], result: "i32" },
} as const;
const C_SYMBOLS = {
  dlopen: { parameters: ["buffer", "i32"], result: "u64" },
  dlsym: { parameters: ["u64", "buffer"], result: "u64" },
  sched_yield: { parameters: [], result: "i32" },
} as const;
const THREAD_FUNNELED = 1;

const cString = (text: string): Uint8Array<ArrayBuffer> => new TextEncoder().encode(`${text}\0`);

/** The launcher's environment tells which library started us; without a launcher, either will do. */
function candidateFlavors(): Flavor[] {
  if (Deno.env.has("OMPI_COMM_WORLD_SIZE")) return [OPEN_MPI];
  if (!Deno.env.has("PMI_RANK")) return [OPEN_MPI, MPICH];
  checkLauncherChannel(Deno.env.get("PMI_FD"));
  return [MPICH];
}

/** MPICH's launcher passes a socket by number. If it was closed, MPI_Init would hang or abort. */
function checkLauncherChannel(descriptor: string | undefined): void {
  if (descriptor === undefined || Deno.build.os !== "linux") return;
  let target = "";
  try {
    target = Deno.readLinkSync(`/proc/self/fd/${descriptor}`);
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) return;
  }
  if (target.startsWith("socket:")) return;
  throw new RangeError(
    "Cannot reach MPICH's launcher: a wrapper such as npx closed its file descriptor, " +
      "give mpiexec the Deno binary itself",
  );
}

/** Loads and initialises MPI. Its default handler ends the job on any error of its own. */
export function loadMpi(): MpiLibrary {
  const flavors = candidateFlavors(), named = Deno.env.get("FERMIKIT_MPI");
  if (Deno.build.os !== "windows") {
    const isMac = Deno.build.os === "darwin";
    const libc = Deno.dlopen(isMac ? "libSystem.B.dylib" : "libc.so.6", C_SYMBOLS).symbols;
    for (const file of named ? [named] : flavors.flatMap((flavor) => flavor.files)) {
      // RTLD_NOW | RTLD_GLOBAL: Open MPI's plug-ins look its symbols up globally.
      const library = libc.dlopen(cString(file), 2 | (isMac ? 0x8 : 0x100));
      if (!library) continue;
      const address = (name: string): bigint => libc.dlsym(library, cString(name));
      const flavor = address("ompi_mpi_byte") ? OPEN_MPI : MPICH;
      const [world, byte] = flavor.handles.map((h) => typeof h === "string" ? address(h) : h);
      return connect(file, { world, byte, anySource: flavor.anySource }, libc.sched_yield);
    }
  }
  const advice = flavors.map(({ name, debianPackages }) => `${name} (Debian: ${debianPackages})`);
  throw new RangeError(
    `Cannot load ${named ?? "MPI"}: install ${advice.join(" or ")}, ` +
      "or name its library in FERMIKIT_MPI",
  );
}

function connect(
  file: string,
  { world, byte, anySource }: { world: bigint; byte: bigint; anySource: number },
  yieldCore: () => void,
): MpiLibrary {
  const mpi = Deno.dlopen(file, SYMBOLS).symbols;
  const out = new Int32Array(new ArrayBuffer(4)), status = new Uint8Array(new ArrayBuffer(64));
  const answer = (_code: number): number => out[0];
  const buffer = (bytes: Uint8Array): Uint8Array<ArrayBuffer> => bytes as Uint8Array<ArrayBuffer>;
  mpi.MPI_Init_thread(null, null, THREAD_FUNNELED, out);
  return {
    rank: answer(mpi.MPI_Comm_rank(world, out)),
    size: answer(mpi.MPI_Comm_size(world, out)),
    startSend(bytes: Uint8Array, to: number, tag: number): Uint8Array {
      const request = new Uint8Array(new ArrayBuffer(8));
      mpi.MPI_Isend(buffer(bytes), bytes.length, byte, to, tag, world, request);
      return request;
    },
    isFinished: (request) => answer(mpi.MPI_Test(buffer(request), out, status)) !== 0,
    hasMessage: (tag) => answer(mpi.MPI_Iprobe(anySource, tag, world, out, status)) !== 0,
    receive(bytes: Uint8Array, from: number | "any", tag: number): void {
      const source = from === "any" ? anySource : from;
      mpi.MPI_Recv(buffer(bytes), bytes.length, byte, source, tag, world, status);
    },
    yieldCore,
    finalize: () => void mpi.MPI_Finalize(),
  };
}
