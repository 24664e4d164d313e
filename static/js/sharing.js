// Hands the PDF to the device's share sheet, where the browser can share files.

import { show } from "./showing.js";

const asPdf = (part) => new File([part], "lubdub.pdf", { type: "application/pdf" });
let file = null;

async function share(button) {
  const url = button.dataset.sharePdf;
  if (!file) {
    const response = await fetch(url).catch(() => null);
    // The page at that address says what went wrong.
    if (!response?.ok) return location.assign(url);
    file = asPdf(await response.blob());
  }
  show(button, "sharing", "idle");
  // Safari forgets the tap while the PDF is being made, and then needs another.
  await navigator.share({ files: [file] }).catch(({ name }) => {
    if (name === "NotAllowedError") show(button, "sharing", "ready");
  });
}

for (const button of document.querySelectorAll("[data-share-pdf]")) {
  button.hidden = !navigator.canShare?.({ files: [asPdf("%PDF")] });
  button.onclick = () => share(button);
}
