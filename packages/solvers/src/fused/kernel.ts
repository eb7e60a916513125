import { defineKernel } from "@breakline/core-linalg";
import { binary, type Functions } from "../generated/fused.js";

export const fusedKernel = /* @__PURE__ */ defineKernel<Functions>(binary);
