// What the page and its worker say to each other.
import type { OptionKind } from "@breakline/core";
import type { ReportContent } from "@breakline/report";

/** What is built into the page. */
export interface Assets {
  readonly worker: string;
  readonly examples: Readonly<Record<string, string>>;
}

/** The options that the user has set, as they would be typed after a flag, by the name of their field. */
export type Settings = Readonly<Record<string, string | undefined>>;

/** A control, made from an entry of an option schema. */
export interface Field {
  /** That of the option, with a prefix where the command line gives its flag one. */
  readonly name: string;
  readonly group: "read" | "data" | "method" | "cost";
  readonly kind: OptionKind;
  readonly description: string;
  readonly expected: string;
  readonly default?: string;
  readonly words?: readonly string[];
}

export type Role = "analyse" | "time" | "response" | "ignore";

export interface ColumnPreview {
  readonly name: string;
  readonly holds: "numbers" | "dates" | "text";
  readonly role: Role;
  readonly missing: number;
  readonly cells: readonly string[];
}

export interface Preview {
  readonly rows: number;
  readonly columns: readonly ColumnPreview[];
}

export interface Answer {
  readonly content: ReportContent;
  readonly command: string;
  readonly code: string;
}

export type Download = "json" | "svg" | "html";

export type Request =
  /** `fileId` stays the same while the file does, so that it need not be read again. */
  | {
      readonly type: "analyse";
      readonly file: File;
      readonly fileId: number;
      readonly settings: Settings;
    }
  | { readonly type: "download"; readonly format: Download };

export type Reply =
  | { readonly type: "fields"; readonly fields: readonly Field[] }
  | { readonly type: "progress"; readonly stage: string; readonly fraction: number }
  | { readonly type: "read"; readonly preview: Preview }
  | { readonly type: "answer"; readonly answer: Answer }
  | { readonly type: "download"; readonly text: string }
  | { readonly type: "error"; readonly message: string };
