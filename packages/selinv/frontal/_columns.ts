// Moves one contiguous column of `data` into or out of its rows of a front's column. Positions
// count numbers, of which an entry has `width`.

/** From this length on, the call to the engine's block copy pays. */
const LONG_RUN = 48;

/** Adds entry by entry. */
export function addEntries(
  front: Float64Array,
  column: number,
  places: Int32Array,
  width: number,
  data: Float64Array,
  start: number,
  count: number,
): void {
  if (width === 1) {
    for (let i = 0; i < count; i++) front[column + places[i]] += data[start + i];
    return;
  }
  for (let i = 0, from = start; i < count; i++, from += 2) {
    const to = column + 2 * places[i];
    front[to] += data[from];
    front[to + 1] += data[from + 1];
  }
}

/** Copies out entry by entry. */
export function copyEntries(
  front: Float64Array,
  column: number,
  places: Int32Array,
  width: number,
  data: Float64Array,
  start: number,
  count: number,
): void {
  if (width === 1) {
    for (let i = 0; i < count; i++) data[start + i] = front[column + places[i]];
    return;
  }
  for (let i = 0, to = start; i < count; i++, to += 2) {
    const from = column + 2 * places[i];
    data[to] = front[from];
    data[to + 1] = front[from + 1];
  }
}

/** Adds run by run. */
export function addRuns(
  front: Float64Array,
  column: number,
  runs: Int32Array,
  width: number,
  data: Float64Array,
  from: number,
  end: number,
): void {
  for (let r = 0; from < end; r += 2) {
    const stop = Math.min(end, from + width * runs[r + 1]);
    let to = column + width * runs[r];
    for (; from + 3 < stop; from += 4, to += 4) {
      front[to] += data[from];
      front[to + 1] += data[from + 1];
      front[to + 2] += data[from + 2];
      front[to + 3] += data[from + 3];
    }
    while (from < stop) front[to++] += data[from++];
  }
}

/** Copies run by run, into the front or out of it. */
export function copyRuns(
  front: Float64Array,
  column: number,
  runs: Int32Array,
  width: number,
  data: Float64Array,
  at: number,
  end: number,
  inward: boolean,
): void {
  for (let r = 0; at < end; r += 2) {
    const length = Math.min(end - at, width * runs[r + 1]), place = column + width * runs[r];
    if (inward) copy(data, at, front, place, length);
    else copy(front, place, data, at, length);
    at += length;
  }
}

function copy(
  source: Float64Array,
  from: number,
  target: Float64Array,
  to: number,
  length: number,
) {
  if (length < LONG_RUN) { for (let i = 0; i < length; i++) target[to + i] = source[from + i]; }
  else if (source === target) source.copyWithin(to, from, from + length);
  else target.set(source.subarray(from, from + length), to);
}
