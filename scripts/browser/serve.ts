// Builds the web page into dist/browser and serves it to this machine. The argument is the port.

import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { extname, join, relative } from "node:path";
import { bundle } from "../release/_run.ts";
import { cellPath, repositoryPath } from "../testing/resources.ts";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
};
/** These give the page `SharedArrayBuffer`. Any other host must send them too, for workers to be used. */
const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

function filesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile()).map((entry) => join(entry.parentPath, entry.name));
}

async function buildSite(folder: string): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  await bundle(["apps/browser/page.ts"], folder);
  await bundle(["packages/density-matrix/ranks/_worker.ts"], `${folder}/worker`);
  // The bundler leaves the worker's URL as it is in the source.
  for (const path of filesIn(folder)) {
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace('"./_worker.ts"', '"./worker/_worker.js"'),
    );
  }
  for (const name of ["index.html", "style.css"]) {
    copyFileSync(repositoryPath(`apps/browser/${name}`), `${folder}/${name}`);
  }
  mkdirSync(`${folder}/examples`);
  for (const cell of ["graphene", "silicon", "nanotube"]) {
    copyFileSync(cellPath(cell), `${folder}/examples/${cell}.tsv`);
  }
}

/** Builds the page into a folder, and serves just those files on the loopback address. */
export async function serveSite(
  folder: string,
  port: number,
): Promise<Deno.HttpServer<Deno.NetAddr>> {
  await buildSite(folder);
  const files = new Map(filesIn(folder).map((path) => [`/${relative(folder, path)}`, path]));
  files.set("/", `${folder}/index.html`);
  return Deno.serve({ hostname: "127.0.0.1", port }, async ({ url }) => {
    const path = files.get(new URL(url).pathname);
    if (!path) return new Response("Not found", { status: 404 });
    const headers = {
      ...ISOLATION,
      "Content-Type": `${TYPES[extname(path)] ?? "text/plain"}; charset=utf-8`,
    };
    return new Response(await Deno.readFile(path), { headers });
  });
}

if (import.meta.main) await serveSite(repositoryPath("dist/browser"), Number(Deno.args[0] ?? 8000));
