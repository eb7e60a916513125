import { workerData } from "piscina";
import { loadLibrary } from "../library.js";
import { failureOf, type Job, type Outcome } from "./executor.js";

const library = await loadLibrary(workerData as string[]);

export default function analyse({ series, options }: Job): Outcome {
  try {
    return library.detect(series, options);
  } catch (error) {
    return failureOf(error);
  }
}
