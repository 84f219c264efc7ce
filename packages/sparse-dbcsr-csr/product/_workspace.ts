import { instantiateWasm, withHugePages } from "@fermikit/kernels/internal";
import { EMBEDDED } from "./module.generated.ts";

/** The exports of assembly/mod.as. Addresses count bytes. */
export interface RowKernel {
  readonly memory: WebAssembly.Memory;
  firstFreeAddress(): number;
  setTables(widths: number, slots: number, touched: number): void;
  beginRow(address: number, paddedHeight: number): void;
  openBlocks(first: number, end: number): void;
  closeRow(): void;
  blocksInRow(): number;
  blockAddress(j: number): number;
  addBlock(j: number, source: number): void;
  multiplyRow(
    a: number,
    k: number,
    b: number,
    columns: number,
    norms: number,
    count: number,
    least: number,
  ): void;
  finishRow(target: number, height: number, least: number): number;
}

const PAGE = 2 ** 16;
/** Addresses must stay positive as 32-bit integers. */
const MAX_BYTES = 2 ** 31 - PAGE;
/** WebAssembly's memory cannot shrink, so a larger one is not kept between products. */
const KEPT_BYTES = 2 ** 26;

let spare: RowKernel | undefined;

/** The kernel and its memory, handed out in regions for the length of one product. */
export class Workspace {
  readonly kernel: RowKernel = spare ?? instantiateWasm<RowKernel>(EMBEDDED);
  /** Views of the whole memory, which `reserve` replaces. */
  numbers: Float64Array = new Float64Array(this.kernel.memory.buffer);
  integers: Int32Array = new Int32Array(this.kernel.memory.buffer);
  #end: number = this.kernel.firstFreeAddress() + 1;

  constructor() {
    spare = undefined;
  }

  /** The address of a new region, aligned to a cache line, with whatever contents. */
  reserve(bytes: number): number {
    const address = Math.ceil(this.#end / 64) * 64;
    this.extend(address, bytes);
    return address;
  }

  /** Resizes the last region. */
  extend(address: number, bytes: number): void {
    const { memory } = this.kernel;
    this.#end = address + bytes;
    if (this.#end > MAX_BYTES) {
      throw new RangeError(
        `Cannot multiply: one block row needs ${Math.ceil(this.#end / 1e6)} MB of the 2147 MB ` +
          `of work space, reblock() into smaller blocks`,
      );
    }
    if (this.#end <= memory.buffer.byteLength) return;
    memory.grow(Math.ceil((this.#end - memory.buffer.byteLength) / PAGE));
    this.numbers = withHugePages(new Float64Array(memory.buffer));
    this.integers = new Int32Array(memory.buffer);
  }

  /** Lets the next product reuse the memory. */
  release(): void {
    if (this.numbers.byteLength <= KEPT_BYTES) spare = this.kernel;
  }
}
