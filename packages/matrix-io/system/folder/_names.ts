import type { ChunkSource } from "../../bytes/source.ts";

/** A file's name without its folder and without `.gz`. */
export function baseName(file: ChunkSource): string {
  return file.name.split(/[/\\]/).pop()!.replace(/\.gz$/, "");
}

/** What messages call the folder of these files. */
export function folderOf(files: readonly ChunkSource[]): string {
  return /^(.+)[/\\]/.exec(files[0]?.name ?? "")?.[1] ?? "the folder";
}
