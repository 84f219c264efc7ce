/** Where the electrons end, in channels that share one chemical potential. */
export type Filling =
  & {
    /** How much a level of each channel counts. */
    readonly weights: readonly number[];
  }
  & (
    | {
      /** The weighted number of occupied levels. */
      readonly states: number;
      /** By how much it may be missed. */
      readonly slack: number;
    }
    | {
      readonly states?: undefined;
      /** The energy below which levels are occupied. */
      readonly level: number;
    }
  );
