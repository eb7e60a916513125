// Built as a bundle of its own: otherwise its code would join the chunk that every command loads.
export { explain } from "breakline";
export { explainOptions } from "breakline/internal";
