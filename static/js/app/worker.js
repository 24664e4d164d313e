// The service worker. Its cache is filled once, without cookies, and nothing is added to it later.

import { hold, release, unsentTakes } from "../recorder/outbox.js";
import { newAttemptKey } from "../sending.js";
import { sendUnsent, SYNC_TAG } from "./sender.js";

const PREFIX = "lubdub-app-";
// A signal that carries nothing must not keep anyone from the recorder or the emergency numbers.
const PATIENCE_MS = 4000;
// What a proxy answers while the site behind it is down.
const UNREACHABLE = [502, 503, 504];
// One more than the upload page takes, so that it can say that some were left out.
const MOST_SHARED_FILES = 9;

/** `plan` comes from `screening/recordings/offline.py`. */
export function serve(plan) {
  const cacheName = PREFIX + plan.version;
  const kept = (path) => caches.match(path, { cacheName, ignoreVary: true });
  // A kept page must get the kept scripts, and a fresh page fresh ones, or an upgrade would mix them.
  let isPageKept = false;

  async function install() {
    const headers = { "Accept-Language": plan.language };
    const options = { credentials: "omit", cache: "no-cache", redirect: "error", headers };
    const requests = [...plan.pages, ...plan.files].map((path) => new Request(path, options));
    await (await caches.open(cacheName)).addAll(requests);
    await skipWaiting();
  }

  async function activate() {
    const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== cacheName);
    await Promise.all(older.map((name) => caches.delete(name)));
    await clients.claim();
  }

  async function page(request, path) {
    const fresh = fetch(request).catch(() => null);
    const copy = await kept(path);
    const late = new Promise((resolve) => copy && setTimeout(resolve, PATIENCE_MS));
    const response = await Promise.race([fresh, late]);
    if (response && !(copy && UNREACHABLE.includes(response.status))) return response;
    isPageKept = true;
    return copy ?? (await kept(plan.offlineUrl)) ?? Response.error();
  }

  async function file(request, path) {
    const copy = await kept(path);
    if (!copy) return fetch(request);
    return isPageKept ? copy : fetch(request).then((got) => (got.status < 500 ? got : copy), () => copy);
  }

  /** The files only wait on the device. The upload page sends them, with its token, when told to. */
  async function receive(request) {
    const pageUrl = plan.sharedFilesUrl;
    // Another site's form usually names its page as the referrer. The share sheet has no page.
    if (request.referrer.startsWith("http")) return Response.redirect(pageUrl, 303);
    // An earlier share may be of someone else's heart.
    await Promise.all((await unsentTakes()).filter((each) => each.pageUrl === pageUrl).map(release));
    const form = await request.formData().catch(() => null);
    const files = (form?.getAll("audio") ?? []).filter((each) => each instanceof File);
    for (const file of files.slice(0, MOST_SHARED_FILES)) {
      await hold({ key: newAttemptKey(), madeAt: Date.now(), pageUrl, file });
    }
    return Response.redirect(pageUrl, 303);
  }

  function answer(request) {
    const { origin, pathname: path } = new URL(request.url);
    if (request.mode === "navigate") isPageKept = false;
    if (origin !== location.origin || plan.leftAlone.some((start) => path.startsWith(start))) return;
    if (request.method === "POST" && path === plan.shareUrl) return receive(request);
    if (request.method !== "GET") return;
    if (request.mode === "navigate") return page(request, path);
    if (plan.files.includes(path)) return file(request, path);
  }

  addEventListener("install", (event) => event.waitUntil(install()));
  addEventListener("activate", (event) => event.waitUntil(activate()));
  addEventListener("sync", (event) => event.tag === SYNC_TAG && event.waitUntil(sendUnsent(plan.sessionUrl)));
  addEventListener("fetch", (event) => {
    const response = answer(event.request);
    if (response) event.respondWith(response);
  });
}
