// Shows the limits that the form would put in force, as it is typed.

const PAUSE_MS = 150;

const form = document.getElementById("editor");
const preview = document.getElementById("preview");

let timer;
let asking;

// A ticked check stays in sight even if it does not suit the thread, so that it can be unticked.
function offerChecks() {
  const possible = preview.querySelector("[data-checks]").dataset.checks.split(" ");
  if (!possible[0]) return;
  for (const box of form.querySelectorAll("[type=checkbox][name=checks]")) {
    const wanted = box.checked || box === document.activeElement || possible.includes(box.value);
    box.closest("label").hidden = !wanted;
  }
}

async function refresh() {
  asking?.abort();
  const { signal } = (asking = new AbortController());
  const fields = new URLSearchParams(new FormData(form));
  try {
    const response = await fetch(`/plan/preview?${fields}`, { signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    preview.innerHTML = await response.text();
    offerChecks();
  } catch {
    if (signal.aborted) return;
    preview.textContent = "The limits cannot be shown: the server does not answer. Trying again…";
    timer = setTimeout(refresh, 2000);
  }
}

form.addEventListener("input", ({ target }) => {
  if (target.name === "who" || target.name === "why") return;
  clearTimeout(timer);
  timer = setTimeout(refresh, PAUSE_MS);
});

preview.addEventListener("click", ({ target }) => {
  if (!target.dataset.thread) return;
  form.elements.thread.value = target.dataset.thread;
  form.elements.thread.focus();
  refresh();
});

offerChecks();
