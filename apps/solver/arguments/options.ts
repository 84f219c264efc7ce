/** An option: the placeholder of its value, or none for a switch, and a line of help. */
export interface Option {
  readonly value?: string;
  readonly help: string;
}

/** Every option of every command. */
export const OPTIONS = {
  electrons: { value: "N", help: "Electrons of both spins (default: the file's)" },
  "chemical-potential": { value: "MU", help: "Fix the Fermi level" },
  temperature: {
    value: "T",
    help: "Such as 300K or 25meV (default: the file's, else 300K; project: 0)",
  },
  method: {
    value: "NAME",
    help: "solve: auto, pexsi, diagonalize or purify; project: purify, diagonalize or none",
  },
  tolerance: { value: "X", help: "Largest error in an occupation (default 1e-8)" },
  "spin-down": { value: "H2", help: "The Hamiltonian of spin down; H is then that of spin up" },
  spinor: { help: "H includes spin, so a level holds one electron" },
  moment: { value: "M", help: "Fix N↑ − N↓" },
  matrices: {
    value: "A,B,…",
    help:
      "Which to write: density, energy-density, free-energy-density (default: these), d-density-dt",
  },
  mulliken: { help: "Report Mulliken populations, by atom where the file records atoms" },
  "band-edges": { help: "Report the highest filled level, the lowest empty one and the gap" },
  out: { value: "PATH", help: "Where to write the result" },
  format: {
    value: "NAME",
    help: "mtx, npz, npy, elsi, pexsi, cp2k or cp2k-binary (default: by suffix, else mtx)",
  },
  plot: { value: "FILE.svg", help: "Draw the result" },
  shift: { value: "RE,IM", help: "Invert A − zS at this z" },
  shifts: { value: "A,B,…", help: "Energies to count the levels below" },
  ordering: { value: "NAME", help: "auto, nested-dissection, minimum-degree, band or natural" },
  range: { value: "A:B", help: "The energies, from A to B" },
  points: { value: "N", help: "How many energies in the range (default 200)" },
  energy: { value: "E", help: "The energy" },
  energies: { value: "A,B,…", help: "The energies, one by one" },
  broadening: { value: "ETA", help: "Half width of the Lorentzian" },
  geometry: { value: "XYZ", help: "The atoms to project onto (default: the file's)" },
  basis: {
    value: "FILE",
    help: "The new basis: a file, or the name of one of Ergo's (default: the file's)",
  },
  charge: { value: "Q", help: "The new net charge" },
  unrestricted: { help: "Write one density for each spin" },
  restricted: { help: "Write one density for both spins" },
  "cartesian-d": { help: "Give the new basis six d functions instead of five" },
  "layer-size": {
    value: "M",
    help: "The first two and last two blocks of M orbitals are layers of the leads",
  },
  direction: { value: "1|2|3", help: "For a periodic model: the lattice vector along the wire" },
  k: { value: "K1,K2,K3", help: "The transverse k, reduced, with 0 along the direction" },
  bias: {
    value: "V",
    help: "Difference of the leads' Fermi levels, such as 0.1V; reports the current",
  },
  dos: { help: "Report the device's density of states too" },
  density: { value: "FILE", help: "Write the device's density matrix" },
  part: {
    value: "NAME",
    help: "Of a file with several: hamiltonian (default), overlap or spin-down",
  },
  supercell: { value: "AxBxC", help: "Tile a periodic model" },
  kmesh: { value: "AxBxC", help: "Sample a periodic model on a Γ-centred mesh" },
  unit: { value: "NAME", help: "hartree (default), rydberg or ev, for formats that imply none" },
  triangle: {
    value: "mirror|keep",
    help: "What to do with one triangle where the format promises both",
  },
  scalar: { value: "real|complex", help: "What the values are, where a file leaves it open" },
  "decimal-comma": { help: "Read 1,5 as 1.5" },
  weights: { value: "equal|W,…", help: "Weights of k-points whose files record none" },
  workers: { value: "N", help: "Threads (default: the cores, when the work is worth it)" },
  mpi: { help: "Run as one rank of the MPI job that started this process" },
  "ranks-per-pole": {
    value: "N",
    help: "Ranks that share one factorisation (default: as few as memory allows)",
  },
  backend: { value: "NAME", help: "auto, wasm or native" },
  json: { help: "Print one JSON object and nothing else" },
  debug: { help: "Show the stack trace of an error" },
  help: { help: "Show this help" },
} as const satisfies Record<string, Option>;

export type OptionName = keyof typeof OPTIONS;

/** What every command takes. */
export const COMMON_OPTIONS: readonly OptionName[] = [
  "workers",
  "mpi",
  "ranks-per-pole",
  "backend",
  "unit",
  "decimal-comma",
  "json",
  "debug",
  "help",
];
