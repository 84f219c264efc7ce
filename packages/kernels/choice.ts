/** Refuses a misspelt choice, which would otherwise pass for another. An omitted one is fine. */
export function checkChoice(
  name: string,
  choice: string | undefined,
  choices: readonly string[],
): void {
  if (choice === undefined || choices.includes(choice)) return;
  throw new RangeError(`Cannot use "${choice}" as ${name}: choose from ${choices.join(", ")}`);
}

/** The kinds of choice that the kernels take. */
export type Flag = "operation" | "triangle" | "side" | "diagonal" | "symmetry" | "direction";

const CHOICES: Readonly<Record<Flag, readonly string[]>> = {
  operation: ["none", "transpose", "adjoint"],
  triangle: ["lower", "upper"],
  side: ["left", "right"],
  diagonal: ["unit", "general"],
  symmetry: ["hermitian", "symmetric"],
  direction: ["forward", "backward"],
};

/** Checks one of the choices that the kernels know. */
export function checkFlag(name: Flag, choice: string | undefined): void {
  checkChoice(name, choice, CHOICES[name]);
}
