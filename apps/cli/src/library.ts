// What worker threads load: built beside main.js, so that they share its bundle.
export { catalogue, chooseDetector, detect } from "breakline";
