import { readMatrix } from "@fermikit/matrix-io";
import { assert, assertAlmostEquals, assertEquals, assertStringIncludes } from "@std/assert";
import { serveSite } from "./serve.ts";
import { commandPath, cp2kPath } from "@testing/resources.ts";
import { Buffer } from "node:buffer";
import { chromium } from "playwright-core";

const executablePath = commandPath("chromium");
const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

Deno.test("the page solves an example and dropped files on workers, and shows errors as text", {
  ignore: !executablePath,
}, async () => {
  const folder = await Deno.makeTempDir(), server = await serveSite(folder, 0);
  const browser = await chromium.launch({ executablePath, args: QUIET });
  try {
    const page = await browser.newPage({ viewport: { width: 900, height: 1250 } });
    page.setDefaultTimeout(120_000);
    await page.goto(`http://127.0.0.1:${server.addr.port}/`);
    const solve = async (shown: string) => {
      await page.click("#solve");
      await page.waitForSelector("#result:visible, #error:visible");
      assert(await page.isVisible(shown), await page.innerText("main"));
      return await page.innerText(shown);
    };
    const figure = async (index: number) =>
      parseFloat((await page.locator("dd").allInnerTexts())[index]);

    assertStringIncludes(await solve("#error"), "choose a file or an example");

    await page.selectOption("[name=example]", "graphene");
    assertStringIncludes(await solve("#result"), " workers");
    assertAlmostEquals(await figure(0), -0.1813079807, 1e-8);
    await page.waitForFunction(() =>
      (document.getElementById("plot") as HTMLImageElement).naturalWidth > 0
    );
    if (Deno.env.has("FERMIKIT_SCREENSHOT")) {
      await page.screenshot({ path: Deno.env.get("FERMIKIT_SCREENSHOT") });
    }

    const files = ["S", "KS"].map((kind) => `water8-${kind}_SPIN_1-1_0.csr`).map((
      name,
    ) => [name, Deno.readTextFileSync(cp2kPath(`water8/${name}`))]);
    await page.evaluate((files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, files);
    assertStringIncludes(await solve("#error"), "Electrons");
    await page.fill("[name=electrons]", "64");
    await solve("#result");
    assertAlmostEquals(await figure(1), -25.26951278, 1e-6);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
    assertEquals((await readMatrix(Deno.readFileSync(await download.path()))).matrix.rows, 120);

    await page.fill("[name=electrons]", "999");
    assertStringIncludes(await solve("#error"), "999 electrons");
    await page.setInputFiles("[name=hamiltonian]", {
      name: "<b>H.mtx",
      mimeType: "text/plain",
      buffer: Buffer.from("no matrix"),
    });
    assertStringIncludes(await solve("#error"), "<b>H.mtx");
  } finally {
    await browser.close();
    await server.shutdown();
    await Deno.remove(folder, { recursive: true });
  }
});
