const PIXELS_A_POINT = 2;
/** A download has begun by then. */
const KEEP_MILLISECONDS = 60_000;

async function pngOf(svg: string): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(PIXELS_A_POINT * image.width, PIXELS_A_POINT * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

/** Hands a file to the browser's downloads. For a name that ends in .png, `text` is the picture's SVG. */
export async function save(name: string, text: string): Promise<void> {
  const href = URL.createObjectURL(name.endsWith(".png") ? await pngOf(text) : new Blob([text]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}

/** Returns whether the text was copied. Where the browser refuses, it is left selected. */
export async function copyTextOf(holder: HTMLElement): Promise<boolean> {
  getSelection()?.selectAllChildren(holder);
  try {
    await navigator.clipboard.writeText(holder.textContent);
    return true;
  } catch {
    return false;
  }
}
