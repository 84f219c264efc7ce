// Every format that can be read. The first that recognizes a file's content reads it.

import type { BinaryFormat, TextFormat } from "./_format.ts";
import { cell } from "./cell.ts";
import { cp2kBinary, cp2kText } from "./cp2k.ts";
import { elsi } from "./elsi.ts";
import { matrixMarket } from "./matrix_market.ts";
import { pexsiBinary } from "./pexsi_binary.ts";
import { pexsiText } from "./pexsi_text.ts";

export const BINARY_FORMATS: readonly BinaryFormat[] = [elsi, pexsiBinary, cp2kBinary];

export const TEXT_FORMATS: readonly TextFormat[] = [matrixMarket, cell, pexsiText, cp2kText];
