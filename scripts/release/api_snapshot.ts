// The public API as a list of lines, one for each export, member, command and option.
// Run it to rewrite the snapshot. A line that disappears from a released snapshot is a break.

import ts from "typescript";
import { COMMANDS } from "../../apps/solver/arguments/commands.ts";
import { COMMON_OPTIONS } from "../../apps/solver/arguments/options.ts";
import { repositoryPath } from "../testing/resources.ts";
import { publicEntryPoints } from "../workspace.ts";

export const SNAPSHOT: string = repositoryPath("scripts/release/api.txt");

export function describeApi(): string[] {
  const entries = publicEntryPoints();
  const program = ts.createProgram(entries.map(({ path }) => repositoryPath(path)), {
    strict: true,
    noEmit: true,
    types: [],
    allowImportingTsExtensions: true,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    paths: Object.fromEntries(entries.map(({ name, path }) => [name, [repositoryPath(path)]])),
  });
  const checker = program.getTypeChecker(), described = new Set<ts.Symbol>();
  const libraries = entries.flatMap(({ name, path }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(repositoryPath(path))!)!;
    return checker.getExportsOfModule(module).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias
        ? checker.getAliasedSymbol(exported)
        : exported;
      const lines = described.has(symbol) ? [" (as above)"] : describeSymbol(symbol, checker);
      described.add(symbol);
      return lines.map((line) => `${name} ${exported.name}${line}`);
    }).sort();
  });
  const commands = Object.entries(COMMANDS).flatMap(([name, { operands, options }]) =>
    [operands.join(" "), ...[...options, ...COMMON_OPTIONS].sort().map((option) => `--${option}`)]
      .map((part) => `fermikit ${name} ${part}`)
  );
  return [...libraries, ...commands];
}

/** Declarations as written, without comments, bodies, default values and private members. */
function describeSymbol(symbol: ts.Symbol, checker: ts.TypeChecker): string[] {
  const printer = ts.createPrinter({ removeComments: true });
  const print = (node: ts.Node): string =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\s+/g, " ");
  const generics = (node: { typeParameters?: readonly ts.Node[] }): string =>
    node.typeParameters ? `<${node.typeParameters.map(print).join(", ")}>` : "";
  const typeOf = (node: ts.Node & { type?: ts.TypeNode }): string =>
    node.type ? print(node.type) : checker.typeToString(checker.getTypeAtLocation(node));
  const signature = (node: ts.Declaration): string => {
    if (!ts.isFunctionLike(node)) {
      return `${(node as ts.PropertySignature).questionToken ? "?" : ""}: ${typeOf(node)}`;
    }
    const parameters = node.parameters.map((p) =>
      `${p.dotDotDotToken ? "..." : ""}${typeOf(p)}${p.questionToken || p.initializer ? "?" : ""}`
    );
    return `${generics(node)}(${parameters.join(", ")})${node.type ? `: ${print(node.type)}` : ""}`;
  };
  return symbol.declarations!.flatMap((node) => {
    if (ts.isTypeAliasDeclaration(node)) return [`${generics(node)} = ${print(node.type)}`];
    if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return [signature(node)];
    const members = [...node.members].flatMap((member) => {
      const flags = ts.getCombinedModifierFlags(member),
        name = member.name ? print(member.name) : "new";
      if (flags & ts.ModifierFlags.Private || name.startsWith("#")) return [];
      return [`${flags & ts.ModifierFlags.Static ? "::" : "."}${name}${signature(member)}`];
    });
    return [`${generics(node)}${node.heritageClauses?.map(print).join("") ?? ""}`, ...members];
  });
}

if (import.meta.main) Deno.writeTextFileSync(SNAPSHOT, `${describeApi().join("\n")}\n`);
