// Starts the service worker once the page has loaded, and offers to install the site.

const { worker } = document.querySelector("[rel=manifest]").dataset;
const isInstalled = matchMedia("(display-mode: standalone)").matches;

function register() {
  // Someone who saves data downloads the recorder only when they open it.
  if (navigator.connection?.saveData && !isInstalled && !document.querySelector(".recorder")) return;
  // With no connection an earlier worker serves, and the site works without any.
  navigator.serviceWorker?.register(worker, { type: "module", updateViaCache: "none" }).catch(() => {});
}

if (document.readyState === "complete") register();
else addEventListener("load", register);

const offer = document.querySelector("[data-install]");
if (offer) {
  // Only iOS has this property, and it has no prompt.
  document.querySelector("[data-install-on-ios]").hidden = navigator.standalone !== false || !navigator.maxTouchPoints;
  addEventListener("beforeinstallprompt", (event) => {
    event.preventDefault();
    offer.hidden = false;
    offer.onclick = () => ((offer.hidden = true), event.prompt());
  });
}
