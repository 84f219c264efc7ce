// The part of `@std/assert` that this repository uses, over `node:assert`.

import node from "node:assert";

type ErrorClass<E> = abstract new (...args: never[]) => E;

export function assert(condition: unknown, message?: string): asserts condition {
  node.ok(condition, message ?? "Expected a truthy value");
}

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  // Unlike node:assert, @std/assert takes 0 and −0 as equal.
  node.deepStrictEqual(withoutNegativeZero(actual), withoutNegativeZero(expected), message);
}

export function assertStrictEquals<T>(actual: T, expected: T, message?: string): void {
  node.strictEqual(actual, expected, message);
}

export function assertAlmostEquals(
  actual: number,
  expected: number,
  tolerance: number = Math.abs(expected * 1e-7),
  message = "",
): void {
  assert(
    Object.is(actual, expected) || Math.abs(actual - expected) <= tolerance,
    `Expected ${actual} to be within ${tolerance} of ${expected} ${message}`,
  );
}

export function assertLess<T>(actual: T, limit: T, message = ""): void {
  assert(actual < limit, `Expected ${actual} < ${limit} ${message}`);
}

export function assertLessOrEqual<T>(actual: T, limit: T, message = ""): void {
  assert(actual <= limit, `Expected ${actual} ≤ ${limit} ${message}`);
}

export function assertGreater<T>(actual: T, limit: T, message = ""): void {
  assert(actual > limit, `Expected ${actual} > ${limit} ${message}`);
}

export function assertStringIncludes(actual: string, part: string, message = ""): void {
  assert(actual.includes(part), `Expected "${actual}" to contain "${part}" ${message}`);
}

export function assertMatch(actual: string, pattern: RegExp, message?: string): void {
  node.match(actual, pattern, message);
}

export function assertThrows<E extends Error = Error>(
  action: () => unknown,
  kind?: ErrorClass<E>,
  part?: string,
): E {
  try {
    action();
  } catch (error) {
    return expectError(error, kind, part);
  }
  return node.fail("Expected the function to throw");
}

export function assertRejects<E extends Error = Error>(
  action: () => PromiseLike<unknown>,
  kind?: ErrorClass<E>,
  part?: string,
): Promise<E> {
  return Promise.resolve(action()).then(
    () => node.fail("Expected the promise to reject"),
    (error) => expectError(error, kind, part),
  );
}

function expectError<E extends Error>(error: unknown, kind?: ErrorClass<E>, part?: string): E {
  if (kind) assert(error instanceof kind, `Expected a ${kind.name}, got ${error}`);
  if (part) assertStringIncludes((error as Error).message, part);
  return error as E;
}

function withoutNegativeZero(value: unknown): unknown {
  if (value === 0) return 0;
  if (value instanceof Float64Array || value instanceof Float32Array) {
    return value.map((entry) => entry + 0);
  }
  if (Array.isArray(value)) return value.map(withoutNegativeZero);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(
    Object.entries(value as object).map(([key, entry]) => [key, withoutNegativeZero(entry)]),
  );
}
