import { readMatrix } from "@fermikit/matrix-io";
import { assert, assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { afterAll, beforeAll, describe, it } from "@std/testing/bdd";
import { commandPath, cp2kPath } from "@testing/resources.ts";
import { Buffer } from "node:buffer";
import { type Browser, chromium, type Page } from "playwright-core";
import { serveSite } from "./serve.ts";

const executablePath = commandPath("chromium");
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** Presses Solve, asserts which part of the page appears, and returns its text. */
async function solve(page: Page, shown: "#result" | "#error"): Promise<string> {
  await page.click("#solve");
  await page.waitForSelector("#result:visible, #error:visible");
  assert(await page.isVisible(shown), await page.innerText("main"));
  return await page.innerText(shown);
}

async function figure(page: Page, index: number): Promise<number> {
  return parseFloat((await page.locator("dd").allInnerTexts())[index]);
}

(executablePath ? describe : describe.skip)("the web page", () => {
  let folder: string, server: Deno.HttpServer<Deno.NetAddr>, browser: Browser;

  async function open(): Promise<Page> {
    const page = await browser.newPage();
    page.setDefaultTimeout(120_000);
    await page.goto(`http://127.0.0.1:${server.addr.port}/`);
    return page;
  }

  beforeAll(async () => {
    folder = await Deno.makeTempDir();
    server = await serveSite(folder, 0);
    browser = await chromium.launch({ executablePath, args: QUIET });
  });

  afterAll(async () => {
    await browser?.close();
    await server?.shutdown();
    if (folder) await Deno.remove(folder, { recursive: true });
  });

  it("solves an example on workers, and draws its density of states", async () => {
    const page = await open();
    await page.selectOption("[name=example]", "graphene");
    assertStringIncludes(await solve(page, "#result"), ", on ");
    assertAlmostEquals(await figure(page, 0), -0.1813079807, 1e-8);
    await page.waitForFunction(() =>
      (document.getElementById("plot") as HTMLImageElement).naturalWidth > 0
    );
  });

  it("takes dropped files, asks for their electrons, and offers the density matrix", async () => {
    const page = await open();
    const files = ["S", "KS"].map((kind) => `water8-${kind}_SPIN_1-1_0.csr`).map((
      name,
    ) => [name, Deno.readTextFileSync(cp2kPath(`water8/${name}`))]);
    await page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, files);
    assertStringIncludes(await solve(page, "#error"), "Electrons");
    await page.fill("[name=electrons]", "999");
    assertStringIncludes(await solve(page, "#error"), "999 electrons");
    await page.fill("[name=electrons]", "64");
    await solve(page, "#result");
    assertAlmostEquals(await figure(page, 1), -25.26951278, 1e-6);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    assertEquals((await readMatrix(Deno.readFileSync(await download.path()))).matrix.rows, 120);
  });

  it("says what is wrong with a missing or unreadable file, as text", async () => {
    const page = await open();
    assertStringIncludes(await solve(page, "#error"), "choose a file or an example");
    await page.setInputFiles("[name=hamiltonian]", {
      name: "<b>H.mtx",
      mimeType: "text/plain",
      buffer: Buffer.from("no matrix"),
    });
    assertStringIncludes(await solve(page, "#error"), "<b>H.mtx");
    await page.evaluate(() => {
      const dataTransfer = new DataTransfer();
      for (const name of ["H1", "S", "H2"]) dataTransfer.items.add(new File([""], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    });
    assertStringIncludes(await page.innerText("#error"), "Cannot take 3 files");
  });
});
