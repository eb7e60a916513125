// What worker threads load.
export { catalogue, chooseDetector, detect } from "breakline";
