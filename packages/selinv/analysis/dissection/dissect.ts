// Nested dissection (George): separators split the graph again and again.
//
// A search for a separator takes time in proportion to the edges. But where it only confirms a
// level of distances that an ancestor measured, the graph is a lattice, and the parts below are cut
// along such levels without a look at the edges.

import type { Communicator } from "@fermikit/blacs-grid";
import { type Graph, identityOrder, inducedSubgraph, pick, sweepFrom } from "../_graph.ts";
import { bisect } from "./_bisection.ts";
import { cheaper, SEPARATOR } from "./_cut.ts";
import { bestLevel, type LevelCut, sidesOfLevel } from "./_level_cuts.ts";
import { Refiner } from "./_refinement.ts";

/** No separator lies deeper, which bounds the work on graphs that have no even cuts. */
export const MAX_DEPTH = 100;
/** Parts of at most this many vertices are not worth a search. */
const LEAF_SIZE = 60;
/** Parts of a lattice of at most this many vertices need no ordering. */
const LATTICE_LEAF_SIZE = 4;
/** How many sets of distances a part inherits: one for each direction in space. */
const FIELDS = 3;
const MAX_TRIES = 6;

/** The vertices from `from` to before `to` in the dissector's list, which are still to be cut. */
interface Part {
  readonly from: number;
  readonly to: number;
  readonly depth: number;
  /** How many sets of distances its ancestors have stored. */
  fields: number;
  /** Whether the last search found nothing better than an inherited level. */
  lattice: boolean;
  /** The most multilevel tries, which halves each time that they are wasted. */
  maxTries: number;
  /** The rows of the last two separators. */
  readonly parentRows: number;
  readonly grandparentRows: number;
  /** The ranks that cut it, from `firstRank` to before `endRank`. */
  readonly firstRank: number;
  readonly endRank: number;
}

/**
 * For each vertex the depth of its separator, from 1 at the top, and 0 for one that is left to
 * another ordering. A rank finds only its share: the whole is the maximum over the ranks.
 */
export function dissect(
  graph: Graph,
  { rank, size }: Pick<Communicator, "rank" | "size">,
  signal?: AbortSignal,
): Int32Array {
  const dissector = new Dissector(graph), { parts } = dissector;
  parts.push({
    from: 0,
    to: graph.size,
    depth: 1,
    fields: 0,
    lattice: false,
    maxTries: MAX_TRIES,
    parentRows: 0,
    grandparentRows: 0,
    firstRank: 0,
    endRank: size,
  });
  for (let part = parts.pop(); part; part = parts.pop()) {
    if (rank < part.firstRank || rank >= part.endRank || part.depth > MAX_DEPTH) continue;
    if (part.lattice && dissector.cutAlongLevel(part)) continue;
    if (part.to - part.from <= LEAF_SIZE) continue;
    signal?.throwIfAborted();
    dissector.search(part);
  }
  return dissector.depths;
}

class Dissector {
  readonly parts: Part[] = [];
  readonly depths: Int32Array;
  readonly refiner: Refiner;
  readonly histogram: Int32Array;
  readonly #graph: Graph;
  readonly #vertices: Int32Array;
  readonly #fields: Int32Array[];
  readonly #localOf: Int32Array;
  readonly #sides: Uint8Array;
  readonly #spare: Int32Array;

  constructor(graph: Graph) {
    const { size } = this.#graph = graph;
    this.depths = new Int32Array(size);
    this.refiner = new Refiner(size);
    this.histogram = new Int32Array(size);
    this.#vertices = identityOrder(size);
    this.#fields = Array.from({ length: FIELDS }, () => new Int32Array(size));
    this.#localOf = new Int32Array(size).fill(-1);
    this.#sides = new Uint8Array(size);
    this.#spare = new Int32Array(size);
  }

  /** Cuts a part of a lattice along an inherited level. Returns false if none is good enough. */
  cutAlongLevel(part: Part): boolean {
    const { from, to } = part, vertices = this.#vertices, { weights } = this.#graph;
    if (to - from <= LATTICE_LEAF_SIZE) {
      for (let k = from; k < to; k++) this.depths[vertices[k]] = part.depth;
      return true;
    }
    let cut = bestLevel(this.#fields[0], weights, vertices, from, to, this.histogram);
    for (let f = 1; f < Math.min(part.fields, FIELDS); f++) {
      cut = cheaper(cut, bestLevel(this.#fields[f], weights, vertices, from, to, this.histogram));
    }
    // Separators that stop shrinking show that a direction is missing.
    const shrinks = cut.rows <= 0.7 * part.grandparentRows;
    if (cut.cost === Infinity || (!shrinks && to - from > LEAF_SIZE)) return false;
    this.#divide(part, sidesOfLevel(cut, vertices, from, to, this.#sides), cut.rows);
    return true;
  }

  /** Cuts a part with the best separator that a search finds, if it has one. */
  search(part: Part): void {
    const vertices = this.#vertices.subarray(part.from, part.to), whole = this.#graph;
    const graph = part.depth === 1 ? whole : inducedSubgraph(whole, vertices, this.#localOf);
    const known = this.#fields.slice(0, part.fields).map((levels) => pick(levels, vertices));
    const wall = this.#wall(graph, vertices, part.depth - 1);
    const hints = { known, wall, maxTries: part.maxTries, seed: part.from + part.depth };
    const { cut, levelCut, wasted } = bisect(graph, hints, this);
    if (cut.cost === Infinity) return;
    if (levelCut) {
      const inherited = known.includes(levelCut.levels);
      part.lattice = inherited && levelCut.cost <= 1.02 * cut.cost;
      if (!inherited) store(levelCut, vertices, this.#fields[part.fields++ % FIELDS]);
    }
    if (wasted) part.maxTries >>= 1;
    this.#divide(part, cut.sides, cut.rows);
  }

  /** One connected piece of the part's vertices that touch a separator of this depth. */
  #wall(part: Graph, vertices: Int32Array, depth: number): Int32Array {
    const touching = this.#spare.subarray(0, this.#listTouching(part, vertices, depth));
    if (touching.length === 0) return touching;
    return pick(touching, sweepFrom(inducedSubgraph(part, touching, this.#localOf), [0]).reached);
  }

  #listTouching(part: Graph, vertices: Int32Array, depth: number): number {
    const { starts, neighbors } = this.#graph, depths = this.depths;
    let count = 0;
    for (let k = 0; k < vertices.length; k++) {
      let e = starts[vertices[k]];
      const end = starts[vertices[k] + 1];
      if (end - e === part.starts[k + 1] - part.starts[k]) continue;
      while (e < end && depths[neighbors[e]] !== depth) e++;
      if (e < end) this.#spare[count++] = k;
    }
    return count;
  }

  /** Takes the separator out of the part, and queues its two sides. */
  #divide(part: Part, sides: Uint8Array, rows: number): void {
    const { from, firstRank, endRank } = part, middleRank = (firstRank + endRank) >> 1;
    const middle = this.#keepFirstSide(part, sides);
    const end = this.#appendSecondSide(part, sides, middle);
    this.parts.push(
      child(part, from, middle, rows, firstRank, Math.max(middleRank, firstRank + 1)),
      child(part, middle, end, rows, middleRank, endRank),
    );
  }

  #keepFirstSide({ from, to }: Part, sides: Uint8Array): number {
    const vertices = this.#vertices, spare = this.#spare;
    let end = from;
    for (let k = from; k < to; k++) {
      spare[k] = vertices[k];
      if (sides[k - from] === 0) vertices[end++] = spare[k];
    }
    return end;
  }

  #appendSecondSide({ from, to, depth }: Part, sides: Uint8Array, end: number): number {
    const vertices = this.#vertices, spare = this.#spare, depths = this.depths;
    for (let k = from; k < to; k++) {
      if (sides[k - from] === 1) vertices[end++] = spare[k];
      else if (sides[k - from] === SEPARATOR) depths[spare[k]] = depth;
    }
    return end;
  }
}

function child(
  { depth, fields, lattice, maxTries, parentRows: grandparentRows }: Part,
  from: number,
  to: number,
  parentRows: number,
  firstRank: number,
  endRank: number,
): Part {
  depth++;
  return {
    from,
    to,
    depth,
    fields,
    lattice,
    maxTries,
    parentRows,
    grandparentRows,
    firstRank,
    endRank,
  };
}

function store({ levels }: LevelCut, vertices: Int32Array, field: Int32Array): void {
  for (let k = 0; k < vertices.length; k++) field[vertices[k]] = levels[k];
}
