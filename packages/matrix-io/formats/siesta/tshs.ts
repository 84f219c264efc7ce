// TranSIESTA's .TSHS, version 1.

import { MAX_POINTS } from "../../_limits.ts";
import type { Layout } from "../../types.ts";
import type { BinaryFormat } from "../_format.ts";
import {
  assemble,
  headerOf,
  readPattern,
  readStarts,
  readValues,
  takeAtoms,
  takeFilling,
  takeMesh,
  toCells,
} from "./_model.ts";
import { readIntegerRecord, readRecord } from "./_records.ts";

export const tshs: BinaryFormat = {
  name: "siesta-tshs",
  recognize: (words) => words[0] === 4 && words[2] === 4 && words[3] === 20,

  async open(bytes) {
    const [version] = await readIntegerRecord(bytes, "the version", 1);
    if (version !== 1) {
      throw bytes.fail(`it is a TSHS file of version ${version}, and only 1 is known`);
    }
    const [atoms, size, supercellSize, components, entries] = await readIntegerRecord(
      bytes,
      "the sizes",
      5,
    );
    const header = headerOf(bytes, size, components), images = supercellSize / size;
    if (!Number.isInteger(images) || images < 1 || images > MAX_POINTS || atoms < 1) {
      throw bytes.fail("the sizes in the header do not fit each other, the file is damaged");
    }
    await readRecord(bytes, "the supercell", 12);
    await readRecord(bytes, "the geometry", 72 + 24 * atoms);
    const [gamma, , overlapOnly] = await readIntegerRecord(bytes, "the flags", 3);
    takeMesh(header, await readRecord(bytes, "the k-mesh", 60));
    takeFilling(header, await readRecord(bytes, "the Fermi level", 24), 8);
    await readRecord(bytes, "the step counters", 8);
    takeAtoms(bytes, header, (await readIntegerRecord(bytes, "the atoms", atoms + 1)).subarray(1));
    Object.assign(header, { entries, images });
    if (overlapOnly) {
      throw bytes.fail("it holds an overlap and no Hamiltonian, run SIESTA without TS.onlyS");
    }

    const read = async (): Promise<Layout> => {
      const pattern = await readPattern(bytes, await readStarts(bytes, size), images);
      const [s] = await readValues(bytes, pattern, { count: 1, double: true, what: "the overlap" });
      const h = await readValues(bytes, pattern, {
        count: components,
        double: true,
        what: "the Hamiltonian",
      });
      // A run at Γ alone has the home cell only, and need not list it.
      const offsets = gamma && images === 1 && !await bytes.fill(1)
        ? new Int32Array(3)
        : await readIntegerRecord(bytes, "the cell offsets", 3 * images);
      return assemble(bytes, pattern, { h, s, cells: toCells(offsets) });
    };
    return { header, read };
  },
};
