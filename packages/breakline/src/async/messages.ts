import type { Detection, ErrorCode, ErrorSite, Series } from "@breakline/core";

/** One detection, as it is sent to a worker. */
export interface Request {
  readonly series: Series;
  readonly options: Readonly<Record<string, unknown>>;
  /** The URLs of modules that export more `detectors` or `costs`. */
  readonly plugins: readonly string[];
}

/** A copied error loses its class and fields, so a BreaklineError travels as these. */
export interface Refusal extends ErrorSite {
  readonly code: ErrorCode;
  readonly message: string;
}

export type Reply =
  | { readonly type: "progress"; readonly fraction: number }
  | { readonly type: "result"; readonly detection: Detection }
  | { readonly type: "refusal"; readonly refusal: Refusal }
  | { readonly type: "fault"; readonly error: unknown };
