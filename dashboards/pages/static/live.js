// Keeps a page current. The server says only that something changed; the page then fetches
// itself again and swaps in what differs, so templates stay the one place that makes markup.

const RETRY_MS = 2000;
// The server speaks every 5 s. A pulled cable raises no error, so silence counts as one.
const SILENCE_MS = 12000;
const FETCH_MS = 30000;

const main = document.querySelector("main");
const connection = document.getElementById("connection");
const lost = document.getElementById("lost");

let stream;
let timer;
let shown = main.dataset.version;
let newest = shown;
let refreshing = false;

function showConnection(live) {
  connection.className = `connection ${live ? "good" : "bad"}`;
  connection.textContent = live ? "Live" : "Offline";
  lost.hidden = live;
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
  // Ask again for pictures that failed while the connection was down.
  for (const image of main.querySelectorAll("img")) {
    if (image.complete && !image.naturalWidth) image.src = image.getAttribute("src");
  }
}

// Changing nodes in place keeps focus and scrolling, and an image shows its old picture until
// the new one has loaded.
function patch(node, fresh) {
  if (node.isEqualNode(fresh)) return;
  if (node.nodeName !== fresh.nodeName || node.nodeType !== Node.ELEMENT_NODE || node.id !== fresh.id) {
    node.replaceWith(fresh);
    return;
  }
  for (const name of node.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  patchChildren(node, fresh);
}

function patchChildren(node, fresh) {
  const present = [...node.childNodes];
  const wanted = [...fresh.childNodes];
  wanted.forEach((child, at) => (present[at] ? patch(present[at], child) : node.append(child)));
  present.slice(wanted.length).forEach((child) => child.remove());
}

document.addEventListener("visibilitychange", connect);
addEventListener("pagehide", disconnect);
addEventListener("pageshow", connect);
