// What the kernels of every package may import, as "kernel-math".
export * from "./exponential";
export * from "./memory";
export * from "./vectors";
