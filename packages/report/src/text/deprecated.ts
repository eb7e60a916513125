// Released names that are not meant for users. They keep working, so none may be taken out.
export {
  /** @deprecated Internal. */ formatCount,
  /** @deprecated Internal. */ formatNumber,
  /** @deprecated Internal. */ formatPair,
  /** @deprecated Internal. */ listSome,
  /** @deprecated Internal. */ rankColumns,
  /** @deprecated Internal. */ sparkline,
} from "../internal.js";
