// For a page of your own, such as @breakline/web: the viewer, and the markup that it is made with.
export { htmlDocument, type DocumentParts } from "../html/document.js";
export { element, type Content, type Markup } from "../markup.js";
export { showReport, type ShownReport } from "./show-report.js";
