// Starts each recording's player when it is first opened, so that only that sound is downloaded.

import { Player } from "./player.js";

for (const root of document.querySelectorAll(".player")) {
  const take = root.closest("details");
  if (take.open) new Player(root);
  else take.addEventListener("toggle", () => new Player(root), { once: true });
}
