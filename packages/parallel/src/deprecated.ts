// Released names that are not meant for users. They keep working, so none may be taken out.
export {
  /** @deprecated Internal. */ type Coincidence,
  /** @deprecated Internal. */ findCoincidences,
  /** @deprecated Internal. */ placeChange,
  /** @deprecated Internal. */ type PlacedChange,
} from "./internal.js";
