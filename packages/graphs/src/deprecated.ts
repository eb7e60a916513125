// Released names that are not meant for users. They keep working, so none may be taken out.
export {
  /** @deprecated Internal. */ spectralDifferenceOptions,
  /** @deprecated Internal. */ spectralIntervalOptions,
} from "./internal.js";
