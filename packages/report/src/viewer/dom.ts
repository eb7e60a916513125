import { render, type Content } from "../markup.js";

/** The element that the page is known to have. */
export function find<Found extends Element = HTMLElement>(
  root: ParentNode,
  selector: string,
): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** All text in `content` is escaped. */
export function fill(target: Element, content: Content): void {
  target.innerHTML = render(content);
}

/** Unlike `disabled`, this leaves the focus where it is. */
export function setSpent(button: Element, isSpent: boolean): void {
  button.setAttribute("aria-disabled", String(isSpent));
}
