/** One figure of ours beside a peer's from the same run. */
export interface Comparison {
  /** What was measured, on which input. */
  readonly name: string;
  /** Our figure. */
  readonly ours: number;
  /** The peer's figure, in the same unit. */
  readonly peer: number;
  /** What the peer is. */
  readonly peerName: string;
  /** The unit of both figures, in which less is better. */
  readonly unit: string;
  /** The largest ratio of ours to the peer's that we aim for. */
  readonly target?: number;
}

/** What `bench/<topic>/compare.ts` exports as `compare`. Arguments narrow it to some cases. */
export type Topic = (args: readonly string[]) => AsyncIterable<Comparison>;
