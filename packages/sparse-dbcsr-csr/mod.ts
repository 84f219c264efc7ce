export * from "./csr/mod.ts";
