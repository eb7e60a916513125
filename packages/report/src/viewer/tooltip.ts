const OFFSET = 14;

/** Shows text beside the pointer and inside the window, or hides it where there is none. */
function showTooltip(tooltip: HTMLElement, text?: string | null, pointer?: MouseEvent): void {
  tooltip.hidden = !text;
  if (!text || !pointer) return;
  tooltip.textContent = text;
  tooltip.style.left = "0";
  const { width, height } = tooltip.getBoundingClientRect();
  const { clientX: x, clientY: y } = pointer;
  const fitsRight = x + OFFSET + width <= document.documentElement.clientWidth;
  tooltip.style.left = `${fitsRight ? x + OFFSET : Math.max(0, x - OFFSET - width)}px`;
  tooltip.style.top = `${y - OFFSET - height >= 0 ? y - OFFSET - height : y + OFFSET}px`;
}

/** Gives a tooltip to all that has `data-tip`, now or later. */
export function listenForTips(): void {
  if (document.getElementById("tooltip")) return;
  const tooltip = Object.assign(document.createElement("div"), {
    id: "tooltip",
    role: "tooltip",
    hidden: true,
  });
  document.body.append(tooltip);
  function point(pointer: PointerEvent): void {
    const holder = pointer.target instanceof Element ? pointer.target.closest("[data-tip]") : null;
    showTooltip(tooltip, holder?.getAttribute("data-tip"), pointer);
  }
  document.addEventListener("pointermove", point);
  document.addEventListener("pointerdown", point);
  document.addEventListener("scroll", () => showTooltip(tooltip));
}
