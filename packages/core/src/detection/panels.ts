/** Null marks a gap. A detector may give a typed array, with NaN for a gap. */
export type PanelValues = ArrayLike<number | null>;

/** Values over the rows: a score, a posterior probability, or a fitted signal. */
export interface CurvePanel {
  readonly kind: "curve";
  readonly title: string;
  /** What the values are. */
  readonly label: string;
  readonly lines: readonly {
    readonly name: string;
    readonly values: PanelValues;
    /** The row of each value; 0, 1, 2, … where absent. */
    readonly rows?: ArrayLike<number>;
  }[];
  readonly threshold?: number;
  /** Each line is the fit to the column of its name, and is drawn over that column. */
  readonly overlay?: boolean;
}

/** Values over any other axis: a penalty path, the posterior of the count, a trace. */
export interface ChartPanel {
  readonly kind: "chart";
  readonly title: string;
  readonly mark: "line" | "step" | "bar";
  readonly xLabel: string;
  readonly yLabel: string;
  readonly x: PanelValues;
  readonly lines: readonly { readonly name: string; readonly values: PanelValues }[];
  /** The x that the method chose. */
  readonly chosen?: number;
}

/** Sets of rows, one lane each: credible sets, or each column's own changes. */
export interface SpansPanel {
  readonly kind: "spans";
  readonly title: string;
  readonly lanes: readonly {
    readonly name: string;
    /** Both ends included. */
    readonly spans: readonly (readonly [low: number, high: number])[];
  }[];
}

/** Matrices of one shape, drawn on one scale: usually a frame for each segment. */
export interface MatrixPanel {
  readonly kind: "matrix";
  readonly title: string;
  readonly rowLabels: readonly string[];
  readonly columnLabels: readonly string[];
  readonly frames: readonly { readonly name: string; readonly values: readonly PanelValues[] }[];
}

export interface GraphEdge {
  /** Indices into the panel's nodes. */
  readonly from: number;
  readonly to: number;
  readonly weight?: number;
  readonly probability?: number;
}

/** Graphs on the same nodes, drawn on one layout: usually a frame for each segment. */
export interface GraphPanel {
  readonly kind: "graph";
  readonly title: string;
  readonly nodes: readonly string[];
  readonly directed: boolean;
  readonly frames: readonly { readonly name: string; readonly edges: readonly GraphEdge[] }[];
}

export interface TablePanel {
  readonly kind: "table";
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly (string | number | null)[])[];
}

/** The shapes in which a method shows what is special to it, so that reports need not know it. */
export type Panel = CurvePanel | ChartPanel | SpansPanel | MatrixPanel | GraphPanel | TablePanel;
