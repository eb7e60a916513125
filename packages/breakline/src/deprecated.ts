// Released names that are not meant for users. They keep working, so none may be taken out.
export {
  /** @deprecated Internal. */ explainOptions,
  /** @deprecated Internal. */ findCost,
  /** @deprecated Internal. */ findDetector,
  /** @deprecated Internal. */ findMonitor,
  /** @deprecated Internal. */ pathOptions,
} from "./internal.js";
