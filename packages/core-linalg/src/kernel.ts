import { requireWithin } from "@breakline/core/internal";

type BufferType =
  | Float64ArrayConstructor
  | Float32ArrayConstructor
  | Int32ArrayConstructor
  | Uint16ArrayConstructor
  | Uint8ArrayConstructor;

/** The buffers that a kernel works on: for each name, an array type and a length. */
export type Layout = Readonly<Record<string, readonly [BufferType, number]>>;

/** Zeroed views of the kernel's memory, aligned to 16 bytes. Pass `byteOffset` as the pointer. */
export type Buffers<Given extends Layout> = {
  readonly [Name in keyof Given]: Given[Name][0]["prototype"];
};

export interface Workspace<Functions, Given extends Layout> {
  readonly functions: Functions;
  readonly buffers: Buffers<Given>;
  /** Hands the memory on to later calls. Without this, garbage collection frees it. */
  readonly release: () => void;
}

export interface Kernel<Functions> {
  /** Memory for as long as the caller keeps it. It never grows, so its views stay valid. */
  open<const Given extends Layout>(layout: Given): Workspace<Functions, Given>;
  /** Memory for one call. `work` must copy out whatever it returns. */
  run<const Given extends Layout, Result>(
    layout: Given,
    work: (functions: Functions, buffers: Buffers<Given>) => Result,
  ): Result;
}

interface Instance {
  readonly exports: WebAssembly.Exports;
  readonly memory: WebAssembly.Memory;
  /** Buffers start here, after the module's own constants. */
  readonly base: number;
}

const PAGE_BYTES = 65_536;
/** Pointers must stay positive as 32-bit integers. */
export const MOST_KERNEL_BYTES = 2 ** 31 - 2 ** 20;
/** A memory cannot shrink, so a larger one is left to garbage collection rather than kept. */
const MOST_BYTES_KEPT = 2 ** 26;

function alignedBytes([type, length]: readonly [BufferType, number]): number {
  return Math.ceil((length * type.BYTES_PER_ELEMENT) / 16) * 16;
}

function carve(instance: Instance, layout: Layout, bytes: number): unknown {
  const { memory, base } = instance;
  const used = memory.buffer.byteLength;
  new Uint8Array(memory.buffer).fill(0, base, base + bytes);
  if (base + bytes > used) memory.grow(Math.ceil((base + bytes - used) / PAGE_BYTES));
  const buffers: Record<string, unknown> = {};
  let offset = base;
  for (const [name, entry] of Object.entries(layout)) {
    buffers[name] = new entry[0](memory.buffer, offset, entry[1]);
    offset += alignedBytes(entry);
  }
  return buffers;
}

/**
 * Wraps an embedded WebAssembly module, which is compiled on first use. Growing a memory detaches
 * its views, so each workspace has an instance to itself and is sized before any view is made.
 * `host` holds the functions that the kernel declares and does not define.
 */
export function defineKernel<Functions>(
  base64: string,
  host: Readonly<Record<string, (...values: number[]) => unknown>> = {},
): Kernel<Functions> {
  let module: WebAssembly.Module | undefined;
  const idle: Instance[] = [];

  function instantiate(): Instance {
    module ??= new WebAssembly.Module(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
    const imports = WebAssembly.Module.imports(module).map(
      (entry) => [entry.module, host] as const,
    );
    const { exports } = new WebAssembly.Instance(module, Object.fromEntries(imports));
    const memory = exports.memory as WebAssembly.Memory;
    return { exports, memory, base: memory.buffer.byteLength };
  }

  function open<Given extends Layout>(layout: Given): Workspace<Functions, Given> {
    const bytes = Object.values(layout).reduce((sum, entry) => sum + alignedBytes(entry), 0);
    const instead = "Use fewer rows or columns.";
    requireWithin(bytes, { subject: "A kernel", unit: "bytes", limit: MOST_KERNEL_BYTES, instead });
    const instance = idle.pop() ?? instantiate();
    let isOpen = true;
    return {
      functions: instance.exports as Functions,
      buffers: carve(instance, layout, bytes) as Buffers<Given>,
      release() {
        if (isOpen && instance.memory.buffer.byteLength <= MOST_BYTES_KEPT) idle.push(instance);
        isOpen = false;
      },
    };
  }

  return {
    open,
    run(layout, work) {
      const { functions, buffers, release } = open(layout);
      try {
        return work(functions, buffers);
      } finally {
        release();
      }
    },
  };
}
