// Released names that are not meant for users. They keep working, so none may be taken out.
export {
  /** @deprecated Internal. */ centredProduct,
  /** @deprecated Internal. */ preciseSums,
  /** @deprecated Internal. */ type PreciseSums,
  /** @deprecated Internal. */ rangeSum,
  /** @deprecated Internal. */ whiten,
} from "./internal.js";
