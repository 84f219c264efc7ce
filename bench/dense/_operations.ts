// The operations that are timed, each with its input and a check of its result.

import * as fm from "@fermikit/dense-fm";

export type OperationName = "product" | "cholesky" | "lu" | "inverse" | "eigenvectors";

interface Operation {
  readonly input: "general" | "symmetric" | "definite";
  /** Overwrites X, a copy of A, and returns a way to multiply by A that uses the result. B is the right factor of a product. */
  readonly run: (
    X: fm.DenseMatrix,
    A: fm.DenseMatrix,
    B: fm.DenseMatrix,
  ) => (x: fm.DenseMatrix) => fm.DenseMatrix;
}

const OPERATIONS: Record<OperationName, Operation> = {
  product: {
    input: "general",
    run(X, A, B) {
      fm.multiply(A, B, { into: X });
      return (x) => {
        const y = x.clone();
        fm.solveInPlace(B.clone(), y);
        return fm.multiply(X, y);
      };
    },
  },
  cholesky: {
    input: "definite",
    run(X) {
      fm.choleskyInPlace(X);
      return (x) => fm.multiply(X, fm.multiply(X, x, { left: "adjoint" }));
    },
  },
  lu: {
    input: "general",
    run(X, A) {
      const lu = fm.luInPlace(X);
      return (x) => {
        const y = fm.multiply(A, fm.multiply(A, x));
        fm.solveLu(lu, y);
        return y;
      };
    },
  },
  inverse: {
    input: "general",
    run(X, A) {
      fm.invertInPlace(X);
      return (x) => fm.multiply(X, fm.multiply(A, fm.multiply(A, x)));
    },
  },
  eigenvectors: {
    input: "symmetric",
    run(X) {
      const { values } = fm.diagonalizeInPlace(X);
      return (x) => {
        const y = fm.multiply(X, x, { left: "adjoint" });
        fm.scaleRows(y, values);
        return fm.multiply(X, y);
      };
    },
  },
};

export function inputOf(
  name: OperationName,
  size: number,
  options: fm.MatrixOptions,
): fm.DenseMatrix {
  const A = new fm.DenseMatrix(size, size, options).fillRandom(), { input } = OPERATIONS[name];
  if (input !== "general") fm.mirrorTriangle(A);
  if (input === "definite") fm.addToDiagonal(A, size);
  return A;
}

/** The shortest wall time of an operation in seconds. It throws if the result is wrong. */
export function secondsOf(name: OperationName, A: fm.DenseMatrix, repeats: number): number {
  const { communicator } = A.grid, X = A.like(), x = A.like({ columns: 1 }).fillRandom(1);
  const B = name === "product" ? A.like().fillRandom(2) : A;
  let best = Infinity, timesA = (x: fm.DenseMatrix) => x;
  for (let repeat = 0; repeat < repeats; repeat++) {
    fm.copy(A, X);
    communicator.barrier();
    const start = performance.now();
    timesA = OPERATIONS[name].run(X, A, B);
    communicator.barrier();
    best = Math.min(best, (performance.now() - start) / 1000);
  }
  const error = timesA(x), expected = fm.multiply(A, x);
  fm.add(error, expected, { beta: -1 });
  const residual = fm.norm(error) / fm.norm(expected);
  if (!(residual < 1e-8)) throw new Error(`The result of ${name} is off by ${residual}`);
  return best;
}
