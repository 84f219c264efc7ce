import { dirname, join } from "node:path";
import { isTestCode, LAYERS } from "./workspace.ts";

/** What is wrong with the imports of one file of a package or application. */
export function layeringFaults(path: string, source: string): string[] {
  const [kind, member] = path.split("/"), isLibrary = kind === "packages" && !isTestCode(path);
  if (kind === "packages" && !LAYERS.includes(member)) return [`${path}: add ${member} to LAYERS`];
  const code = source.replace(/\/\*[^]*?\*\//g, "");
  return [...code.matchAll(/\b(?:from|import)\s*\(?\s*"([^"]+)"/g)].flatMap(([, specifier]) => {
    const refuse = (rule: string): string[] => [`${path} imports ${specifier}: ${rule}`];
    if (specifier.startsWith(".")) {
      const target = join(dirname(path), specifier);
      if (!target.startsWith(`${kind}/${member}/`)) {
        return refuse("import another package by its public name");
      }
      return !isTestCode(path) && isTestCode(target) ? refuse("source cannot use test code") : [];
    }
    const [scope, name] = specifier.split("/");
    if (!isLibrary) return [];
    if (scope === "@std" || scope === "@testing") return refuse("libraries do without it");
    const isBelow = LAYERS.slice(0, LAYERS.indexOf(member)).includes(name);
    return scope === "@fermikit" && !isBelow
      ? refuse("import only the packages listed before this one")
      : [];
  });
}
