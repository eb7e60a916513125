import { expect, it } from "vitest";
import { binary } from "../src/generated/products.js";
import { defineKernel } from "../src/internal.js";

it("keeps one workspace's views valid while another grows", () => {
  const kernel = defineKernel(binary);
  const { buffers } = kernel.open({ small: [Float64Array, 3] });
  buffers.small.set([1, 2, 3]);
  kernel.run({ large: [Float64Array, 1e6] }, (_, { large }) => large.fill(7));
  expect([...buffers.small]).toEqual([1, 2, 3]);
});

it("hands out reused memory zeroed and aligned", () => {
  const kernel = defineKernel(binary);
  kernel.run({ dirty: [Uint8Array, 100] }, (_, { dirty }) => dirty.fill(255));
  kernel.run({ odd: [Uint8Array, 3], next: [Float64Array, 4] }, (_, { next }) => {
    expect([...next, next.byteOffset % 16]).toEqual([0, 0, 0, 0, 0]);
  });
});

it("refuses more memory than it can address, before allocating", () => {
  expect(() => defineKernel(binary).open({ huge: [Float64Array, 2 ** 29] })).toThrow(
    /at most .* bytes/,
  );
});
