// Released names that are not meant for users. They keep working, so none may be taken out.
export {
  /** @deprecated Internal. */ readDate,
  /** @deprecated Internal. */ readOptions,
  /** @deprecated Internal. */ rowStreamOptions,
} from "./internal.js";
export {
  /** @deprecated Internal. */ checkWritable,
  /** @deprecated Internal. */ followFile,
} from "./node/internal.js";
