#!/usr/bin/env node
// The installed `fermikit` command: runs the solver on the Deno that npm installed beside it.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { dependencyFile, importMap, ROOT } from "./import_map.js";

/** The binary itself if its install script has run; else the wrapper, which finds it. */
function deno() {
  const wrapper = dependencyFile("deno", "bin.cjs");
  const binary = join(dirname(wrapper), process.platform === "win32" ? "deno.exe" : "deno");
  return existsSync(binary) ? [binary] : [process.execPath, wrapper];
}

// MPICH's launcher talks to each rank through a file descriptor, which must be handed on.
const stdio = ["inherit", "inherit", "inherit"], channel = Number(process.env.PMI_FD);
while (stdio.length <= channel) stdio.push(stdio.length === channel ? channel : "ignore");

const [program, ...leading] = deno();
const child = spawn(program, [
  ...leading,
  "run",
  "--allow-all",
  "--no-config",
  "--no-npm",
  `--import-map=data:application/json,${encodeURIComponent(JSON.stringify(importMap()))}`,
  join(ROOT, "apps/solver/main.ts"),
  ...process.argv.slice(2),
], { stdio, env: { ...process.env, DENO_NO_UPDATE_CHECK: "1", DENO_NO_PACKAGE_JSON: "1" } });

for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
