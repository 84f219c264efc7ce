// Wires the form to the calculation. Text from files reaches the page only as text nodes.

import type { Progress } from "@fermikit/blacs-grid";
import type { EnergyUnit, Source, Triple } from "@fermikit/matrix-io";
import { calculate, type Outcome, type Request } from "./calculation.ts";

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const form = byId<HTMLFormElement>("problem");
const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;
const element = (tag: string, textContent: string): HTMLElement =>
  Object.assign(document.createElement(tag), { textContent });

async function chosenHamiltonian(): Promise<Source> {
  const [file] = field("hamiltonian").files!, example = field("example").value;
  if (file) return file;
  if (!example) {
    throw new RangeError("Cannot solve without a Hamiltonian: choose a file or an example");
  }
  const response = await fetch(`examples/${example}.tsv`);
  if (!response.ok) {
    throw new Error(`Cannot load the example: the server answered ${response.status}`);
  }
  return { name: `${example}.tsv`, data: await response.blob() };
}

async function readForm(): Promise<Request> {
  const number = (name: string): number | undefined =>
    field(name).value ? field(name).valueAsNumber : undefined;
  const supercell = field("supercell").value;
  return {
    hamiltonian: await chosenHamiltonian(),
    overlap: field("overlap").files![0],
    electrons: number("electrons"),
    kelvin: number("kelvin"),
    unit: field("unit").value as EnergyUnit,
    supercell: supercell ? supercell.split("x").map(Number) as unknown as Triple : undefined,
  };
}

function showProgress({ stage, done, total }: Progress): void {
  Object.assign(byId("progress"), { max: total || 1, value: done });
  byId("stage").textContent = stage;
}

function showOutcome({ figures, notes, plot, density }: Outcome): void {
  byId("figures").replaceChildren(
    ...Object.entries(figures).flatMap((
      [name, value],
    ) => [element("dt", name), element("dd", value)]),
  );
  byId("notes").replaceChildren(...notes.map((note) => element("li", note)));
  const image = byId<HTMLImageElement>("plot"), link = byId<HTMLAnchorElement>("download");
  for (const old of [image.src, link.href]) URL.revokeObjectURL(old);
  image.src = URL.createObjectURL(plot);
  link.href = URL.createObjectURL(density);
  byId("result").hidden = false;
}

function showError(textContent: string): void {
  Object.assign(byId("error"), { textContent, hidden: false });
}

function setBusy(busy: boolean): void {
  byId<HTMLButtonElement>("solve").disabled = busy;
  byId<HTMLButtonElement>("cancel").disabled = byId("progress").hidden = !busy;
  byId("stage").textContent = "";
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const controller = new AbortController();
  byId("cancel").onclick = () => controller.abort(new Error("Cancelled"));
  byId("error").hidden = byId("result").hidden = true;
  setBusy(true);
  try {
    showOutcome(
      await calculate(await readForm(), { onProgress: showProgress, signal: controller.signal }),
    );
  } catch (error) {
    showError((error as Error).message);
  } finally {
    setBusy(false);
  }
});

// An example and the user's own files exclude each other.
form.addEventListener("change", ({ target }) => {
  if (target === field("example")) {
    field("hamiltonian").value = field("overlap").value = field("electrons").value = "";
    field("supercell").value = (target as HTMLSelectElement).selectedOptions[0].dataset.supercell ??
      "";
  } else if (target === field("hamiltonian") && field("example").value) {
    field("example").value = field("supercell").value = "";
  }
});

document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  const files = [...event.dataTransfer!.files];
  if (files.length > 2) {
    return showError(`Cannot take ${files.length} files: drop H and S, or use the command line`);
  }
  // Of two files, the one whose name has an S of its own or "over" in it is the overlap.
  if (files.length === 2 && /(^|[^a-z])s([^a-z]|$)|over/i.test(files[0].name)) files.reverse();
  const onOverlap = (event.target as Element).closest(".drop")?.contains(field("overlap")) &&
    files.length === 1;
  files.forEach((file, index) => {
    const input = field(onOverlap || index === 1 ? "overlap" : "hamiltonian"),
      list = new DataTransfer();
    list.items.add(file);
    input.files = list.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
});
