// Errors as plain data, so that one rank's error can be thrown again elsewhere.

/** A class of errors. */
export type ErrorClass = abstract new (...args: never[]) => Error;

/** How errors from other ranks are rebuilt. */
export interface ErrorOptions {
  /**
   * Classes, matched by name, that errors keep when they cross ranks. Any other error keeps its
   * name, message, stack, data fields and built-in base class.
   */
  readonly errors?: readonly ErrorClass[];
}

/** An error on its way to another rank or thread. */
export interface Failure {
  /** The names of its class and base classes, most derived first. */
  readonly lineage: readonly string[];
  /** Its name, message and stack, and its own data. */
  readonly fields: Readonly<Record<string, unknown>>;
}

const BUILT_IN: readonly ErrorClass[] = [RangeError, TypeError, SyntaxError, Error];

/** Describes whatever was thrown. */
export function describeFailure(thrown: unknown): Failure {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const lineage: string[] = [];
  for (let link = Object.getPrototypeOf(error); link; link = Object.getPrototypeOf(link)) {
    lineage.push(link.constructor.name);
  }
  const data = Object.entries(error).filter(([, value]) => typeof value !== "function");
  const { name, message, stack } = error;
  return { lineage, fields: { ...Object.fromEntries(data), name, message, stack } };
}

/** Rebuilds the error, as an instance of the nearest class that is known here. */
export function reviveFailure(failure: Failure, options: ErrorOptions = {}): Error {
  const known = [...options.errors ?? [], ...BUILT_IN];
  const [nearest] = failure.lineage.flatMap((name) => known.filter((kind) => kind.name === name));
  return Object.setPrototypeOf(Object.assign(new Error(), failure.fields), nearest.prototype);
}
