import type { Complex } from "@fermikit/kernels";
import { formatPoint } from "./contour.ts";

/** An integral that cannot be found, and the place on the contour that is to blame. */
export class IntegrationError extends Error {
  /** The name of the class. */
  override readonly name = "IntegrationError";
  /** A value was not finite, the evaluations ran out, or an interval is too short to halve. */
  readonly reason: "not-finite" | "evaluation-limit" | "singularity";
  /** The place. */
  readonly point: Complex;
  /** The index of its segment in the contour. */
  readonly segment: number;

  /** `detail` gives the cause and the remedy. */
  constructor(facts: Pick<IntegrationError, "reason" | "point" | "segment">, detail: string) {
    super(
      `Cannot integrate at z = ${formatPoint(facts.point)} on segment ${facts.segment}: ${detail}`,
    );
    this.reason = facts.reason;
    this.point = facts.point;
    this.segment = facts.segment;
  }
}
