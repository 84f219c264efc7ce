import type { Atom } from "../basis/atom.ts";

/** The state of the new molecule. */
export interface ChargeState {
  /** The net charge. Default 0. Without a geometry, the saved density counts as neutral. */
  readonly charge?: number;
  /** N↑ − N↓. Default: that of the saved density, or the next lower that the electrons allow. */
  readonly moment?: number;
  /** Write a matrix for each spin even at moment 0. Default: if the file does and no moment is given. */
  readonly unrestricted?: boolean;
}

/** `[N]` or `[N↑, N↓]` of the new molecule, given tr(P S) of each saved matrix. */
export function targetElectrons(
  saved: readonly number[],
  atoms: readonly Atom[] | undefined,
  state: ChargeState,
): { electrons: number[]; notes: string[] } {
  const { charge = 0, unrestricted = saved.length === 2 && state.moment === undefined } = state;
  const before = Math.round(saved.reduce((a, b) => a + b));
  const neutral = atoms?.reduce((total, atom) => total + atom.atomicNumber, 0) ?? before;
  const count = neutral - charge;
  if (!Number.isInteger(count) || count < 0) {
    throw new RangeError(
      `Cannot give charge ${charge} to ${neutral} electrons: give a whole number up to ${neutral}`,
    );
  }

  const savedMoment = saved.length === 2 ? Math.round(saved[0] - saved[1]) : 0;
  const nearest = Math.min(Math.abs(savedMoment), count);
  const { moment = (savedMoment < 0 ? -1 : 1) * Math.abs(nearest - (count - nearest) % 2) } = state;
  const up = (count + moment) / 2;
  if (!Number.isInteger(up) || Math.abs(moment) > count) {
    const parity = count % 2 === 0 ? "even" : "odd";
    throw new RangeError(
      `Cannot give moment ${moment} to ${count} electrons: give an ${parity} number up to ${count}, or change the charge`,
    );
  }

  const notes: string[] = [];
  if (state.charge === undefined && count !== before) {
    notes.push(
      `The saved density has ${before} electrons and the result ${count}: give a charge if the molecule is not neutral`,
    );
  }
  if (state.moment === undefined && moment !== savedMoment) {
    notes.push(`The moment is taken as ${moment}`);
  }
  return { electrons: moment !== 0 || unrestricted ? [up, count - up] : [count], notes };
}
