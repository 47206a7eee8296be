// One instance of the module, its linear memory, and the cache of splines in it.

import type { Request } from "../backend.js";
import type { Net, Resident } from "../net.js";
import { POINT_BYTES, type Address, type KernelExports } from "./exports.js";

/** The cache is emptied once it passes this size, or three times the largest thing it has held. */
const CACHE_BYTES = 1 << 20;

/** Counts every emptying of every cache, so that a stale address never matches. */
let cacheIds = 0;

export class OutOfMemory extends RangeError {}

function outOfRoom(): never {
  throw new OutOfMemory("the kernel's linear memory cannot grow to what this call needs");
}

export class Kernel {
  readonly exports: KernelExports;
  readonly memory: WebAssembly.Memory;
  /** Where the cache starts. Users' arrays, if this memory has any, lie below. */
  readonly #base: Address;
  /** The buffer of a memory that holds users' arrays. It never grows, so this never changes. */
  readonly #fixedBuffer: ArrayBuffer | undefined;
  #f64: Float64Array<ArrayBuffer>;
  #words = new Uint32Array(0);
  #cacheId = ++cacheIds;
  #cacheBytes = CACHE_BYTES;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory, base: Address = 0) {
    const instance = new WebAssembly.Instance(module, { env: { memory, outOfRoom } });
    this.exports = instance.exports as unknown as KernelExports;
    this.memory = memory;
    this.#base = base;
    this.#fixedBuffer = base > 0 ? memory.buffer : undefined;
    this.#f64 = new Float64Array(memory.buffer);
    this.exports.clearCache(base);
  }

  /** All of linear memory. Growth detaches a view, so ask again after anything that allocates. */
  get f64(): Float64Array<ArrayBuffer> {
    if (this.#f64.length === 0) this.#f64 = new Float64Array(this.memory.buffer);
    return this.#f64;
  }

  /** The same as 32-bit words. */
  get words(): Uint32Array<ArrayBuffer> {
    if (this.#words.length === 0) this.#words = new Uint32Array(this.memory.buffer);
    return this.#words;
  }

  /** Where an array of the user's lies in this memory, or 0 if it lies elsewhere. */
  addressOf(array: ArrayBufferView): Address {
    return this.#fixedBuffer && array.buffer === this.#fixedBuffer ? array.byteOffset : 0;
  }

  i32(address: Address, length: number): Int32Array {
    return new Int32Array(this.f64.buffer, address, length);
  }

  copyIn(values: ArrayLike<number>): Address {
    const address = this.exports.allocate(values.length, 8);
    this.f64.set(values, address / 8);
    return address;
  }

  /**
   * Starts a call: frees the last call's scratch, and returns the address of `item`. If the cache
   * lacks it, `load` must allocate and keep its `bytes`, or about as many.
   */
  open<T extends Resident>(item: T, bytes: number, load: (kernel: this, item: T) => Address): Address {
    const { exports } = this;
    exports.releaseScratch();
    if (item.cacheId !== this.#cacheId) {
      this.#cacheBytes = Math.max(this.#cacheBytes, 3 * bytes);
      if (exports.cacheEnd() - this.#base + bytes > this.#cacheBytes) {
        exports.clearCache(this.#base);
        this.#cacheId = ++cacheIds;
      }
      item.address = load(this, item);
      item.cacheId = this.#cacheId;
      exports.releaseScratch();
    }
    return item.address;
  }

  openNet(net: Net): Address {
    return this.open(net, net.size * Math.ceil(net.dimension / 3) * POINT_BYTES, loadNet);
  }

  createPlan(
    net: Address,
    method: number,
    { orders }: Pick<Request, "orders">,
    out: ArrayBufferView & { BYTES_PER_ELEMENT: number },
    count: number,
  ): Address {
    const second = orders.length > 1 ? orders[1] : 0;
    const third = orders.length > 2 ? orders[2] : 0;
    return this.exports.createPlan(net, method, orders[0], second, third, +(out.BYTES_PER_ELEMENT === 4), count);
  }
}

function loadNet(kernel: Kernel, net: Net): Address {
  const { exports } = kernel;
  const address = exports.createNet(net.dimension, net.weights ? 1 : 0, +net.wellScaled);
  for (const axis of net.axes) exports.addAxis(address, axis.degree, axis.count, kernel.copyIn(axis.knots));
  exports.allocatePoints(address);
  const weights = net.weights ? kernel.copyIn(net.weights) : 0;
  exports.loadPoints(address, kernel.copyIn(net.points), net.size, weights, net.size, net.weightScale);
  return address;
}
