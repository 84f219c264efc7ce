// The options that say which device `transport` works on.

import { type PeriodicMatrix, sampleSystem, type Triple } from "@fermikit/matrix-io";
import { createDevice, type Device, periodicDevice } from "@fermikit/negf";
import type { Flags } from "../arguments/flags.ts";
import type { Input } from "./_input.ts";

const AXES = [0, 1, 2] as const, AXIS_NAMES = ["1", "2", "3", "x", "y", "z", "a", "b", "c"];
const MOST_ORBITALS = 1e8;

/** A finite device, or a wire cut from a periodic model. What was assumed goes into `notes`. */
export function deviceOf({ system, supercell }: Input, flags: Flags, notes: string[]): Device {
  const spin = spinOf(system.spin === "collinear", flags);
  const layerSize = flags.count("layer-size", MOST_ORBITALS);
  if (system.kind === "k-points") {
    throw new RangeError(
      "Cannot transmit through fixed k-points: give one Hamiltonian, or H(R) for each cell image",
    );
  }
  if (system.kind === "single") {
    const periodic = (["direction", "k"] as const).find((name) => flags.has(name));
    if (periodic) {
      throw flags.refuse(periodic, "the input is no periodic model, give --layer-size alone");
    }
    flags.require("layer-size");
    const [{ hamiltonians, overlap }] = sampleSystem(system, { supercell }).points;
    return createDevice({ hamiltonian: hamiltonians[spin], overlap }, { layerSize: layerSize! });
  }

  const k = flags.numbers("k") as Triple | undefined, hamiltonian = system.hamiltonians[spin];
  if (k && k.length !== 3) {
    throw flags.refuse("k", "give three reduced coordinates, as in 0,1/3,0");
  }
  const name = flags.choice("direction", AXIS_NAMES);
  const direction = name ? AXES[AXIS_NAMES.indexOf(name) % 3] : plainAxis(hamiltonian, supercell);
  if (direction === undefined) {
    throw new RangeError(
      "Cannot tell where the current flows in this periodic model: add --direction 1, 2 or 3",
    );
  }
  if (!name) {
    notes.push(`The current flows along lattice vector ${direction + 1}: set it with --direction`);
  }
  return periodicDevice({ hamiltonian, overlap: system.overlap }, {
    direction,
    k,
    supercell,
    layerSize,
  });
}

function spinOf(isCollinear: boolean, flags: Flags): number {
  const part = flags.choice("part", ["hamiltonian", "spin-down"]);
  if (isCollinear ? !part : part === "spin-down") {
    throw new RangeError(
      isCollinear
        ? "Cannot transmit two spins at once: choose --part hamiltonian (up) or --part spin-down"
        : "Cannot take --part spin-down: the input has one Hamiltonian, leave the option out",
    );
  }
  return Number(part === "spin-down");
}

/** The axis by which a supercell's orbitals are sorted, else the only one along which cells couple. */
function plainAxis({ images }: PeriodicMatrix, supercell?: Triple): 0 | 1 | 2 | undefined {
  const coupled = AXES.filter((axis) => images.some(({ cell }) => cell[axis] !== 0));
  const tiled = coupled.find((axis) => supercell && supercell[axis] > 1);
  return tiled ?? (coupled.length === 1 ? coupled[0] : undefined);
}
