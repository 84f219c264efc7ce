/** What other programs call our commands and options. */
const SYNONYMS = new Map([
  ["mu", "chemical-potential"],
  ["fermi", "chemical-potential"],
  ["fermi-level", "chemical-potential"],
  ["kt", "temperature"],
  ["nelec", "electrons"],
  ["o", "out"],
  ["output", "out"],
  ["eta", "broadening"],
  ["kpoints", "kmesh"],
  ["threads", "workers"],
  ["transmission", "transport"],
]);

/** The known word that a typed one most likely stands for, if any is close. */
export function suggestion(typed: string, known: readonly string[]): string | undefined {
  const word = typed.toLowerCase(), synonym = SYNONYMS.get(word);
  if (synonym && known.includes(synonym)) return synonym;
  const scored = known.map((name) => ({
    name,
    distance: word.length > 2 && name.includes(word) ? 1 : editDistance(word, name),
  }));
  const [best] = scored.sort((a, b) => a.distance - b.distance);
  return best && best.distance <= Math.max(2, word.length / 3) && best.distance < word.length
    ? best.name
    : undefined;
}

/** Levenshtein's distance. */
function editDistance(a: string, b: string): number {
  let row = [...Array(b.length + 1).keys()];
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    }
    row = next;
  }
  return row[b.length];
}
