// The part of `@std/testing/bdd` that this repository uses, over `node:test`.

export { after as afterAll, before as beforeAll, describe, it } from "node:test";
