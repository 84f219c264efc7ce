// Approximate minimum degree on a quotient graph (Amestoy, Davis and Duff, 1996).
//
// A variable is a vertex still to be eliminated; an element is the clique that an eliminated one
// left. A variable's list holds its elements, then the variables next to it; an element's list
// holds its variables.

import { findRoot } from "./_elimination_tree.ts";
import { type Graph, groupByKey, identityOrder } from "./_graph.ts";

const VARIABLE = 0, ELEMENT = 1, GONE = 2;

/**
 * Orders a graph's vertices by least approximate degree. Vertices marked in `held` count in the
 * degrees but are not eliminated: they come last, in their own order.
 */
export function minimumDegreeOrder(graph: Graph, held?: Uint8Array): Int32Array {
  const quotient = new QuotientGraph(graph, held ?? new Uint8Array(graph.size));
  const { size } = graph, stepOf = new Int32Array(size).fill(-1);
  let steps = 0;
  for (let pivot = quotient.takePivot(); pivot >= 0; pivot = quotient.takePivot()) {
    stepOf[pivot] = steps++;
    quotient.eliminate(pivot);
  }
  const keys = stepOf.map((_, v) => {
    const step = stepOf[findRoot(quotient.leaders, v)];
    return step < 0 ? steps : step;
  });
  return groupByKey(keys, steps + 1).members;
}

class QuotientGraph {
  /** The variable that each one was merged into or eliminated with. */
  readonly leaders: Int32Array;
  #lists: Int32Array;
  #used: number;
  readonly #start: Int32Array;
  readonly #length: Int32Array;
  readonly #elementCount: Int32Array;
  readonly #kind: Uint8Array;
  readonly #held: Uint8Array;
  /** A variable's rows: negated while it is in the pivot's clique, and 0 once it is no variable. */
  readonly #weight: Int32Array;
  /** A bound on the rows next to a variable; the rows of an element. */
  readonly #degree: Int32Array;
  /** An element's rows outside the pivot's clique, valid where `#seenAt` is the pivot. */
  readonly #outside: Int32Array;
  readonly #seenAt: Int32Array;
  /** Doubly linked lists of the variables of each degree. */
  readonly #head: Int32Array;
  readonly #next: Int32Array;
  readonly #previous: Int32Array;
  /** Chains of the clique's variables whose lists have one hash. */
  readonly #hashHead: Int32Array;
  readonly #hashNext: Int32Array;
  readonly #hash: Int32Array;
  readonly #marks: Int32Array;
  #mark = 0;
  #leastDegree = 0;
  #rowsLeft = 0;

  constructor({ size, starts, neighbors, weights }: Graph, held: Uint8Array) {
    const integers = (): Int32Array => new Int32Array(size);
    this.leaders = identityOrder(size);
    this.#used = starts[size];
    this.#lists = new Int32Array(Math.ceil(1.5 * this.#used) + 2 * size);
    this.#lists.set(neighbors.subarray(0, this.#used));
    this.#start = starts.slice(0, size);
    this.#length = integers();
    this.#elementCount = integers();
    this.#kind = new Uint8Array(size);
    this.#held = held;
    this.#weight = weights.slice();
    this.#degree = integers();
    this.#outside = integers();
    this.#seenAt = integers().fill(-1);
    this.#next = integers();
    this.#previous = integers();
    this.#hashHead = integers().fill(-1);
    this.#hashNext = integers();
    this.#hash = integers();
    this.#marks = integers();

    // A vertex next to very many others would be scanned at every step. It goes last, unseen.
    const crowded = Math.max(16, 10 * Math.sqrt(size), 4 * this.#used / size);
    for (let v = 0; v < size; v++) {
      this.#length[v] = starts[v + 1] - starts[v];
      if (this.#length[v] > crowded) this.#retire(v, v);
      this.#rowsLeft += this.#weight[v];
    }
    this.#head = new Int32Array(this.#rowsLeft + 1).fill(-1);
    for (let v = 0; v < size; v++) {
      if (this.#kind[v] !== VARIABLE) continue;
      let degree = 0;
      for (let e = starts[v]; e < starts[v + 1]; e++) degree += this.#weight[neighbors[e]];
      this.#enlist(v, degree);
    }
  }

  /** Removes and returns a variable of least degree; −1 when none is left. */
  takePivot(): number {
    const head = this.#head;
    while (this.#leastDegree < head.length && head[this.#leastDegree] < 0) this.#leastDegree++;
    if (this.#leastDegree === head.length) return -1;
    const pivot = head[this.#leastDegree];
    this.#unlist(pivot);
    return pivot;
  }

  /** Turns the pivot into an element, and updates the variables in its clique. */
  eliminate(pivot: number): void {
    this.#rowsLeft -= this.#weight[pivot];
    this.#weight[pivot] = 0;
    this.#gatherClique(pivot);
    const lists = this.#lists, weight = this.#weight;
    const first = this.#start[pivot], end = first + this.#length[pivot];
    for (let k = first; k < end; k++) this.#measureElements(lists[k], pivot);
    for (let k = first; k < end; k++) this.#prune(lists[k], pivot);
    for (let k = first; k < end; k++) if (weight[lists[k]] !== 0) this.#mergeTwins(lists[k]);

    let kept = first, rows = 0;
    for (let k = first; k < end; k++) rows -= weight[lists[k]];
    for (let k = first; k < end; k++) {
      const v = lists[k];
      if (weight[v] === 0) continue;
      weight[v] = -weight[v];
      lists[kept++] = v;
      this.#enlist(v, Math.min(this.#degree[v] + rows, this.#rowsLeft) - weight[v]);
    }
    this.#degree[pivot] = rows;
    this.#length[pivot] = kept - first;
    this.#used = kept;
  }

  /** Writes the union of the pivot's variables and of its elements' as its new list. */
  #gatherClique(pivot: number): void {
    if (this.#used + this.#start.length > this.#lists.length) this.#compact();
    const lists = this.#lists, start = this.#start, length = this.#length;
    const first = this.#used, variables = start[pivot] + this.#elementCount[pivot];
    for (let k = start[pivot]; k < variables; k++) {
      const element = lists[k];
      if (this.#kind[element] !== ELEMENT) continue;
      this.#addToClique(start[element], start[element] + length[element]);
      this.#kind[element] = GONE;
    }
    this.#addToClique(variables, start[pivot] + length[pivot]);
    this.#kind[pivot] = ELEMENT;
    start[pivot] = first;
    length[pivot] = this.#used - first;
  }

  #addToClique(from: number, to: number): void {
    const lists = this.#lists, weight = this.#weight;
    for (let k = from; k < to; k++) {
      const v = lists[k];
      if (weight[v] <= 0) continue;
      weight[v] = -weight[v];
      lists[this.#used++] = v;
      this.#unlist(v);
    }
  }

  /** Takes the rows of v, which are in the clique, off each of its elements. */
  #measureElements(v: number, pivot: number): void {
    const lists = this.#lists, outside = this.#outside, seenAt = this.#seenAt;
    const negatedRows = this.#weight[v];
    for (let k = this.#start[v], end = k + this.#elementCount[v]; k < end; k++) {
      const element = lists[k];
      outside[element] = negatedRows +
        (seenAt[element] === pivot ? outside[element] : this.#degree[element]);
      seenAt[element] = pivot;
    }
  }

  /** Replaces all that the clique covers in v's list by the pivot, and bounds the rest's rows. */
  #prune(v: number, pivot: number): void {
    const lists = this.#lists, kind = this.#kind, weight = this.#weight, outside = this.#outside;
    const first = this.#start[v], variables = first + this.#elementCount[v];
    let kept = first, rows = 0, hash = 0;
    for (let k = first; k < variables; k++) {
      const element = lists[k];
      if (outside[element] === 0) kind[element] = GONE;
      if (kind[element] !== ELEMENT) continue;
      rows = Math.min(rows + outside[element], this.#rowsLeft);
      hash = (hash + element) | 0;
      lists[kept++] = element;
    }
    const elementsEnd = kept;
    for (let k = variables, end = first + this.#length[v]; k < end; k++) {
      const u = lists[k];
      if (weight[u] <= 0) continue;
      rows += weight[u];
      hash = (hash + u) | 0;
      lists[kept++] = u;
    }
    if (kept === first && !this.#held[v]) {
      // Its only neighbors are the clique, so eliminating it now adds no fill.
      this.#rowsLeft += weight[v];
      return this.#retire(v, pivot);
    }
    // There is room: v reached the clique through the pivot or an element that is now gone.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    this.#elementCount[v] = elementsEnd + 1 - first;
    this.#length[v] = kept + 1 - first;
    this.#degree[v] = Math.min(this.#degree[v], rows);
    const bucket = this.#hash[v] = (hash & 0x3fffffff) % kind.length;
    this.#hashNext[v] = this.#hashHead[bucket];
    this.#hashHead[bucket] = v;
  }

  /** Merges the variables with equal lists among those that share the member's hash. */
  #mergeTwins(member: number): void {
    const lists = this.#lists, start = this.#start, length = this.#length, marks = this.#marks;
    const weight = this.#weight, next = this.#hashNext, bucket = this.#hash[member];
    for (let v = this.#hashHead[bucket]; v >= 0 && next[v] >= 0; v = next[v]) {
      if (++this.#mark === 2 ** 30) marks.fill(0), this.#mark = 1;
      const mark = this.#mark;
      for (let k = start[v], end = k + length[v]; k < end; k++) marks[lists[k]] = mark;
      for (let before = v, u = next[v]; u >= 0; u = next[u]) {
        let equal = length[u] === length[v] && this.#held[u] === this.#held[v];
        for (let k = start[u], end = k + length[u]; equal && k < end; k++) {
          equal = marks[lists[k]] === mark;
        }
        if (equal) {
          weight[v] += weight[u];
          this.#retire(u, v);
          next[before] = next[u];
        } else before = u;
      }
    }
    this.#hashHead[bucket] = -1;
  }

  #retire(v: number, leader: number): void {
    this.leaders[v] = leader;
    this.#weight[v] = 0;
    this.#kind[v] = GONE;
  }

  /** Copies the live lists into an array with room to spare. */
  #compact(): void {
    const old = this.#lists, start = this.#start, length = this.#length, kind = this.#kind;
    const lists = this.#lists = new Int32Array(old.length);
    let used = 0;
    for (let v = 0; v < kind.length; v++) {
      if (kind[v] === GONE) continue;
      const from = start[v];
      start[v] = used;
      for (let k = 0; k < length[v]; k++) lists[used++] = old[from + k];
    }
    this.#used = used;
  }

  #enlist(v: number, degree: number): void {
    this.#degree[v] = degree;
    if (this.#held[v]) return;
    const first = this.#next[v] = this.#head[degree];
    if (first >= 0) this.#previous[first] = v;
    this.#previous[v] = -1;
    this.#head[degree] = v;
    if (degree < this.#leastDegree) this.#leastDegree = degree;
  }

  #unlist(v: number): void {
    if (this.#held[v]) return;
    const next = this.#next[v], previous = this.#previous[v];
    if (next >= 0) this.#previous[next] = previous;
    if (previous >= 0) this.#next[previous] = next;
    else this.#head[this.#degree[v]] = next;
  }
}
