const OFFSET = 14;

/** Shows text beside the pointer and inside the window, or hides it where there is none. */
export function showTooltip(text: string | undefined, pointer?: MouseEvent): void {
  const tooltip = document.getElementById("tooltip") as HTMLElement;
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
