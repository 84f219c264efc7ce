import type { Command } from "../commands/command.ts";
import type { OptionName } from "./options.ts";

/** How a command is called. */
export interface Signature {
  readonly summary: string;
  /** Their names, in brackets if they may be left out. */
  readonly operands: readonly string[];
  readonly options: readonly OptionName[];
  readonly example: string;
  /** Commands load on demand, so that each starts quickly. */
  readonly load: () => Promise<{ run: Command }>;
}

const MATRIX: readonly OptionName[] = ["supercell", "triangle", "scalar"];
const MODEL: readonly OptionName[] = ["spin-down", "spinor", "kmesh", "weights", ...MATRIX];

export const COMMANDS: Readonly<Record<string, Signature>> = {
  solve: {
    summary: "Find the Fermi level, the energies and the density matrices",
    operands: ["H", "[S]"],
    options: [
      "electrons",
      "chemical-potential",
      "temperature",
      "method",
      "tolerance",
      "moment",
      "out",
      "format",
      "matrices",
      "mulliken",
      "band-edges",
      "plot",
      "ordering",
      ...MODEL,
    ],
    example: "H.mtx S.mtx --electrons 64 --temperature 300K --out results",
    load: () => import("../commands/solve.ts"),
  },
  selinv: {
    summary: "Compute the entries of (A − zS)⁻¹ on the pattern of A",
    operands: ["A", "[S]"],
    options: ["shift", "ordering", "out", "format", ...MATRIX],
    example: "H.mtx S.mtx --shift 0.1,0.05 --out inverse.mtx",
    load: () => import("../commands/selinv.ts"),
  },
  inertia: {
    summary: "Count the levels below given energies",
    operands: ["H", "[S]"],
    options: ["shifts", "ordering", ...MODEL],
    example: "H.mtx S.mtx --shifts -0.5,0,0.5",
    load: () => import("../commands/inertia.ts"),
  },
  dos: {
    summary: "Compute the density of states, from inertia counts or broadened",
    operands: ["H", "[S]"],
    options: ["range", "points", "broadening", "out", "plot", "ordering", ...MODEL],
    example: "H.mtx S.mtx --range -1:0.5 --out dos.csv --plot dos.svg",
    load: () => import("../commands/dos.ts"),
  },
  ldos: {
    summary: "Compute the local density of states at one energy",
    operands: ["H", "[S]"],
    options: ["energy", "broadening", "out", "format", "ordering", ...MODEL],
    example: "H.mtx S.mtx --energy -0.2 --broadening 50meV --out ldos.mtx",
    load: () => import("../commands/ldos.ts"),
  },
  project: {
    summary: "Project an Ergo density onto a new basis or geometry",
    operands: ["DENSITY"],
    options: [
      "geometry",
      "basis",
      "method",
      "temperature",
      "charge",
      "moment",
      "unrestricted",
      "restricted",
      "cartesian-d",
      "tolerance",
      "out",
    ],
    example: "density.bin --geometry water.xyz --basis cc-pVDZ --out guess.bin",
    load: () => import("../commands/project.ts"),
  },
  transport: {
    summary: "Compute the transmission through a device between two leads",
    operands: ["H", "[S]"],
    options: [
      "layer-size",
      "direction",
      "k",
      "energies",
      "range",
      "points",
      "bias",
      "chemical-potential",
      "temperature",
      "tolerance",
      "broadening",
      "dos",
      "density",
      "format",
      "out",
      "plot",
      "part",
      "spin-down",
      "spinor",
      ...MATRIX,
    ],
    example: "H.mtx S.mtx --layer-size 80 --range -0.3:0 --out transmission.csv",
    load: () => import("../commands/transport.ts"),
  },
  convert: {
    summary: "Write a matrix in another format",
    operands: ["IN", "OUT"],
    options: ["format", "part", "electrons", "weights", ...MATRIX],
    example: "H.csc H.npz",
    load: () => import("../commands/convert.ts"),
  },
  info: {
    summary: "Say what a file holds",
    operands: ["FILE"],
    options: ["plot", "ordering", "weights", ...MATRIX],
    example: "H.mtx --plot sparsity.svg",
    load: () => import("../commands/info.ts"),
  },
};
