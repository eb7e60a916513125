// Released names that are not meant for users. They keep working, so none may be taken out.
export {
  /** @deprecated Internal. */ DEFAULT_MARGIN,
  /** @deprecated Internal. */ hausdorffSides,
  /** @deprecated Internal. */ matchChanges,
  /** @deprecated Internal. */ simulationOptions,
} from "./internal.js";
