// Keeps a page current. The server says only that something changed; the page then fetches
// itself again and swaps in what differs, so templates stay the one place that makes markup.

const RETRY_MS = 2000;
// The server speaks every 5 s. A pulled cable raises no error, so silence counts as one.
const SILENCE_MS = 12000;
const FETCH_MS = 30000;

const main = document.querySelector("main");
const connection = document.getElementById("connection");
const lost = document.getElementById("lost");
const ended = document.getElementById("ended");

const edited = new WeakSet();

let stream;
let timer;
let shown = main.dataset.version;
let newest = shown;
let refreshing = false;

function showConnection(live) {
  connection.className = `connection ${live ? "good" : "bad"}`;
  connection.textContent = live ? "Live" : "Offline";
  if (live) ended.hidden = true;
  lost.hidden = live || !ended.hidden;
  document.body.classList.toggle("stale", !live);
}

function after(delay, action) {
  clearTimeout(timer);
  timer = setTimeout(action, delay);
}

function disconnect() {
  clearTimeout(timer);
  stream?.close();
}

function connect() {
  disconnect();
  // A browser allows six connections to a server, so a tab out of sight gives its own up.
  if (document.hidden) return;
  stream = new EventSource("/changes");
  stream.onerror = retry;
  stream.onmessage = (event) => {
    after(SILENCE_MS, retry);
    newest = event.data;
    catchUp();
  };
  after(SILENCE_MS, retry);
}

function retry() {
  disconnect();
  shown = null;
  showConnection(false);
  after(RETRY_MS, connect);
  checkSession().catch(() => {});
}

// A stream does not say why it failed. Coming back to the tab tries again.
async function checkSession() {
  const response = await fetch("/session", { signal: AbortSignal.timeout(FETCH_MS) });
  if (!(await response.json()).ended) return;
  disconnect();
  const next = location.pathname + location.search;
  ended.querySelector("a").search = new URLSearchParams({ next });
  ended.hidden = false;
  showConnection(false);
  connection.textContent = "Signed out";
}

async function catchUp() {
  if (refreshing) return;
  refreshing = true;
  try {
    while (shown !== newest && stream.readyState === EventSource.OPEN) {
      const wanted = newest;
      await refresh();
      shown = wanted;
      showLive();
      await picturesLoaded();
    }
    showLive();
  } catch {
    retry();
  } finally {
    refreshing = false;
  }
}

function showLive() {
  if (stream.readyState === EventSource.OPEN) showConnection(true);
}

// A new address abandons the picture on its way, so on a busy line none would ever arrive.
function picturesLoaded() {
  const inSight = [...main.querySelectorAll("img")].filter((image) => {
    const box = image.getBoundingClientRect();
    return box.bottom > 0 && box.top < innerHeight;
  });
  return Promise.race([
    Promise.allSettled(inSight.map((image) => image.decode())),
    new Promise((resolve) => setTimeout(resolve, SILENCE_MS)),
  ]);
}

async function refresh() {
  const response = await fetch(location.href, { signal: AbortSignal.timeout(FETCH_MS) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  // An error page has no version, and must not replace the last good one.
  const fresh = page.querySelector("main[data-version]");
  if (!fresh) throw new Error(`the server answered ${response.status}`);
  patchChildren(main, fresh);
  main.dispatchEvent(new Event("refreshed", { bubbles: true }));
  // Ask again for pictures that failed while the connection was down.
  for (const image of main.querySelectorAll("img")) {
    if (image.complete && !image.naturalWidth) image.src = image.getAttribute("src");
  }
}

// Changing nodes in place keeps focus, typing and scrolling, and an image shows its old picture
// until the new one has loaded. An element marked `data-keep` belongs to the page's own script.
function patch(node, fresh) {
  if (node.isEqualNode(fresh)) return;
  if (node.nodeType !== Node.ELEMENT_NODE) {
    node.nodeValue = fresh.nodeValue;
    return;
  }
  if (node.hasAttribute("data-keep") || inUse(node)) return;
  const theirs = (name) => name === "open" && node.matches("details, dialog");
  for (const name of node.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && !theirs(name)) node.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (node.getAttribute(name) !== value && !theirs(name)) node.setAttribute(name, value);
  }
  patchChildren(node, fresh);
}

function inUse(node) {
  return node.matches("form") && (edited.has(node) || node.contains(document.activeElement));
}

// Children pair up by id, or else in order among those of the same tag and class.
function patchChildren(node, fresh) {
  const key = (child) => child.getAttribute?.("id") ?? `${child.nodeName} ${child.classList?.[0]}`;
  const spare = new Map();
  for (const child of node.childNodes) {
    if (!spare.has(key(child))) spare.set(key(child), []);
    spare.get(key(child)).push(child);
  }
  const wanted = [...fresh.childNodes].map((child) => {
    const present = spare.get(key(child))?.shift();
    if (present) patch(present, child);
    return present ?? child;
  });
  for (const child of [...spare.values()].flat()) child.remove();
  // A node that is moved loses the focus, so the others move around it.
  let next = node.firstChild;
  for (const child of wanted) {
    if (child === next || child.contains(document.activeElement)) next = child.nextSibling;
    else node.insertBefore(child, next);
  }
}

main.addEventListener("input", (event) => event.target.form && edited.add(event.target.form));
main.addEventListener("reset", (event) => edited.delete(event.target));
// A page that has just stored something need not wait to be told of it.
main.addEventListener("outdated", () => {
  shown = null;
  if (stream) catchUp();
});
document.addEventListener("visibilitychange", connect);
addEventListener("pagehide", disconnect);
addEventListener("pageshow", connect);
