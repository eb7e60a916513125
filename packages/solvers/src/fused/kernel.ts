import { defineKernel } from "@breakline/core-linalg/internal";
import { binary, type Functions } from "../generated/fused.js";

export const fusedKernel = /* @__PURE__ */ defineKernel<Functions>(binary);
