/** Values at rising rows. Null breaks the line. */
export interface Line {
  readonly name: string;
  readonly role: "data" | "fit" | "curve";
  readonly rows: readonly number[];
  readonly values: readonly (number | null)[];
}

export interface LineTrack {
  readonly kind: "lines";
  readonly title: string;
  readonly height: number;
  readonly lines: readonly Line[];
  readonly threshold?: number;
  readonly outliers?: readonly (readonly [row: number, value: number])[];
  /** The texts that the values 0, 1, 2, … stand for. */
  readonly levels?: readonly string[];
  /** The marks that do not concern this column, by position. */
  readonly faintMarks?: readonly number[];
}

export interface HeatTrack {
  readonly kind: "heat";
  readonly title: string;
  readonly names: readonly string[];
  /** A data URL, with a row of pixels for each name, that spans all the rows. */
  readonly image: string;
}

export interface SpansTrack {
  readonly kind: "spans";
  readonly title: string;
  readonly lanes: readonly {
    readonly name: string;
    readonly spans: readonly (readonly [low: number, high: number])[];
    readonly isChosen?: boolean;
  }[];
}

export type Track = LineTrack | HeatTrack | SpansTrack;

export interface Mark {
  readonly index: number;
  readonly label: string;
  readonly interval?: readonly [low: number, high: number];
  readonly tentative?: boolean;
  readonly tip: string;
}

/** The labels and times of every `step`th row and the last. */
export interface Axis {
  readonly name: string;
  readonly step: number;
  readonly labels?: readonly string[];
  /** Present where the times rise strictly. */
  readonly times?: readonly number[];
  readonly isDate?: boolean;
  /** Whether times are evenly spaced, so that those in between are known exactly. */
  readonly isEven?: boolean;
}

/** All that is drawn over the rows. It is plain JSON of bounded size, so that a page can redraw it. */
export interface Timeline {
  readonly rows: number;
  readonly axis: Axis;
  readonly marks: readonly Mark[];
  readonly tracks: readonly Track[];
  /** Whether some line holds only the extremes of its rows. */
  readonly isThinned: boolean;
}
