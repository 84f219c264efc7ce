// Every format that can be read. The first that recognizes a file's content reads it, so those
// with a signature come before those known only by the look of their numbers.

import type { BinaryFormat, TextFormat } from "./_format.ts";
import { abacus } from "./abacus.ts";
import { cell } from "./cell.ts";
import { cp2kBinary, cp2kText } from "./cp2k.ts";
import { dftbDense, dftbSparse } from "./dftb.ts";
import { elsi } from "./elsi.ts";
import { matrixMarket } from "./matrix_market.ts";
import { npy } from "./numpy/npy.ts";
import { npz } from "./numpy/npz.ts";
import { pexsiBinary } from "./pexsi_binary.ts";
import { pexsiText } from "./pexsi_text.ts";
import { hsx } from "./siesta/hsx.ts";
import { tshs } from "./siesta/tshs.ts";
import { wannier90 } from "./wannier90.ts";

export const BINARY_FORMATS: readonly BinaryFormat[] = [
  npy,
  npz,
  elsi,
  pexsiBinary,
  hsx,
  tshs,
  cp2kBinary,
];

export const TEXT_FORMATS: readonly TextFormat[] = [
  matrixMarket,
  cell,
  abacus,
  dftbDense,
  dftbSparse,
  wannier90,
  pexsiText,
  cp2kText,
];
