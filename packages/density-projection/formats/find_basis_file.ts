import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/** Options of {@linkcode findBasisFile}. */
export interface FindBasisOptions {
  /** Where to look, in order. Default: `basis`, `../basis` and Ergo's installation folders. */
  readonly folders?: readonly string[];
}

const ERGO_FOLDERS = ["basis", "../basis", "/usr/local/share/ergo/basis", "/usr/share/ergo/basis"];

/**
 * The path of a basis set: the argument itself if it is a file, else Ergo's file of that name.
 *
 * Letter case does not matter, and `6-31G*` is the same as `6-31Gs`.
 *
 * @throws {RangeError} If there is none. The message lists the nearest names.
 */
export function findBasisFile(name: string, options: FindBasisOptions = {}): string {
  if (isFile(name)) return name;
  const sets = (options.folders ?? ERGO_FOLDERS).flatMap((folder) =>
    entriesOf(folder).map((entry) => ({ entry, path: join(folder, entry) }))
  );
  const found = sets.find(({ entry, path }) => fold(entry) === fold(name) && isFile(path));
  if (found) return found.path;

  const nearest = sets
    .map(({ entry }) => ({ entry, score: likeness(fold(entry), fold(name)) }))
    .filter(({ score }) => score >= 0.5)
    .sort((a, b) => b.score - a.score)
    .slice(0, 3)
    .map(({ entry }) => entry);
  const remedy = sets.length === 0
    ? "give a file, or install Ergo's basis sets (Debian: ergo-data)"
    : nearest.length > 0
    ? `try ${nearest.join(", ")}`
    : "check the path";
  throw new RangeError(
    `Cannot find the basis set ${name}: it is neither a file nor an installed set, ${remedy}`,
  );
}

function fold(name: string): string {
  return name.toLowerCase().replaceAll("*", "s");
}

/** The share of their letter pairs that two names have in common. */
function likeness(a: string, b: string): number {
  const [first, second] = [a, b].map((name) =>
    new Set([...` ${name}`].map((c, k) => c + (name[k] ?? " ")))
  );
  return 2 * [...first].filter((pair) => second.has(pair)).length / (first.size + second.size);
}

// A place that is missing or unreadable holds no basis set.
function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
