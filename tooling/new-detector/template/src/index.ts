import { myDetector } from "./detector.js";

export { myDetector };

/** What `breakline --plugin` looks for. */
export const detectors = [myDetector];
