// The station screen's controls. The server says what the step is and what the verdict was;
// this sends each answer until it is confirmed, and never shows a verdict of its own.

const DOUBLE_TAP_MS = 600;
const RETRY_MS = 2000;
const FETCH_MS = 8000;
const KEEP_AT_HAND = "Keep this piece at hand. Its reading is sent again until it is confirmed.";

const one = (selector, within = document) => within.querySelector(selector);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const main = one("main");
const UNSENT = `unsent ${location.pathname}`;

let busy = false;
let doubted;
let begun; // the step and the verdict that were showing when the inspector began to answer

// `randomUUID` is missing from pages that come over plain HTTP.
function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

// Throws where it is not known whether the server took it.
async function post(path, content) {
  const response = await fetch(path, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(content),
    signal: AbortSignal.timeout(FETCH_MS),
  });
  if (response.status >= 500) throw new Error(`the server answered ${response.status}`);
  if (response.status === 401) return { refusal: "you are signed out. Sign in and enter it again" };
  const reply = await response.json();
  return response.ok ? reply : { refusal: reply.detail[0]?.msg ?? reply.detail };
}

function say(text, tone) {
  Object.assign(one("#said"), { textContent: text, hidden: !text, className: `notice ${tone}` });
}

// Takes the verdict's place, so that the last piece's is never beside this piece's value.
function cover(word, about = "This piece", tone = "plain") {
  const waiting = one("#waiting");
  Object.assign(waiting, { hidden: !word, className: `verdict ${tone}` });
  one("p", waiting).textContent = about;
  one("strong", waiting).textContent = word;
}

const showing = () => `${one(".step").id} ${one(".judged").id}`;

function begin() {
  say("");
  if (!one(".judged.finished")) return;
  begun = showing();
  cover("GAUGING");
}

function setBusy(now) {
  busy = now;
  document.body.classList.toggle("busy", now);
}

function clear(form) {
  form.reset();
  for (const button of form.querySelectorAll("[aria-pressed]")) button.ariaPressed = "false";
  for (const stepper of form.querySelectorAll(".stepper")) turn(stepper, 0);
}

function turn(stepper, by) {
  const list = one("select", stepper);
  list.selectedIndex = Math.min(Math.max(list.selectedIndex + by, 0), list.length - 1);
  one("b", stepper).textContent = list.selectedOptions[0].text;
  one("span", stepper).textContent = list.selectedOptions[0].dataset.more;
}

// A wedge types wherever the focus is.
function focusStep() {
  if (!one("dialog[open]") && !one(".step input:focus")) one(".step input")?.focus();
}

// Chromium gives the focus back after a dialog, but not the caret, and typing would be lost.
function refocus() {
  one(".step input:focus")?.blur();
  focusStep();
}

function close(dialog) {
  dialog.close();
  refocus();
}

async function caughtUp(seq) {
  main.dispatchEvent(new Event("outdated"));
  while (Number(one("#screen")?.dataset.seq) < seq) {
    await new Promise((resolve) => main.addEventListener("refreshed", resolve, { once: true }));
  }
}

async function deliver(answer) {
  sessionStorage.setItem(UNSENT, JSON.stringify(answer));
  for (;;) {
    try {
      const reply = await post(`${one("#screen").dataset.path}/reading`, answer);
      sessionStorage.removeItem(UNSENT);
      return reply;
    } catch {
      cover("NOT SENT", "No answer from the server", "warn");
      say(KEEP_AT_HAND, "warn");
      await pause(RETRY_MS);
    }
  }
}

async function send(answer) {
  setBusy(true);
  begun = null;
  say("");
  cover("SENDING");
  const reply = await deliver(answer);
  if (one("#said").textContent === KEEP_AT_HAND) say("");
  if (reply.seq) {
    await caughtUp(reply.seq);
    cover("");
  } else {
    cover("NOT STORED", "This reading", "warn");
    begun = showing();
    if (reply.refusal) say(`Not stored: ${reply.refusal}`, "bad");
  }
  // The second tap of a double tap must not answer what has taken the button's place.
  await pause(DOUBLE_TAP_MS);
  if (reply.ask) {
    doubted = answer;
    open("doubt", { about: `${Object.values(answer.values).join(", ")}: ${reply.ask}` });
  }
  setBusy(false);
}

function store(form) {
  const values = Object.fromEntries(new FormData(form));
  for (const group of form.querySelectorAll(".choices")) {
    const chosen = one("[aria-pressed=true]", group);
    if (!chosen) return;
    values[group.name] = chosen.value;
  }
  clear(form);
  if (busy) say(`${Object.values(values)[0]} came too soon, and was not stored.`, "warn");
  else send({ id: newId(), turn: form.dataset.turn, values });
}

function open(id, { about = "", action, reading }) {
  const dialog = one(`#${id}`);
  const form = one("form", dialog);
  const field = (name) => one(`[name=${name}]`, form);
  form.reset();
  form.dataset.id = newId();
  one(".about", form).textContent = about;
  one(".notice", form).hidden = true;
  if (action) form.setAttribute("action", action);
  if (reading) field("reading").value = reading;
  const who = field("who");
  if (who && !who.readOnly) who.value = one("#context .who")?.value ?? localStorage.getItem("who");
  dialog.showModal();
}

async function record(dialog, form) {
  const content = Object.fromEntries(new FormData(form));
  if (dialog.id !== "acknowledge") Object.assign(content, { id: form.dataset.id, kind: dialog.id });
  const lost = { refusal: "No answer from the server. Try again: it is recorded only once." };
  const { refusal } = await post(form.getAttribute("action"), content).catch(() => lost);
  Object.assign(one(".notice", form), { textContent: refusal ?? "", hidden: !refusal });
  if (refusal) return;
  close(dialog);
  if (!busy) cover("");
  say(`${dialog.ariaLabel}: done`, "good");
  main.dispatchEvent(new Event("outdated"));
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (!button) return;
  const { opens, fills, by, closes } = button.dataset;
  if (busy && !button.closest("dialog")) event.preventDefault();
  if (closes !== undefined) close(button.closest("dialog"));
  else if (fills) fill(one(`[name=${fills}]`, button.form), button.value);
  else if (busy) return;
  else if (opens) open(opens, button.dataset);
  else if (by) {
    begin();
    turn(button.closest(".stepper"), Number(by));
  } else if (button.matches(".choices button")) {
    begin();
    for (const each of button.parentNode.elements) each.ariaPressed = String(each === button);
    // Marks the form as edited, so that a live update leaves the choice alone.
    button.dispatchEvent(new Event("input", { bubbles: true }));
    store(button.form);
  }
});

function fill(field, value) {
  field.value = value;
  nextScan(field)?.focus();
}

function nextScan(field) {
  const fields = [...field.form.querySelectorAll("[data-scan]")];
  return fields[fields.indexOf(field) + 1];
}

// Scanners and wedges end with Enter or Tab. Either leads to the next field, or stores.
document.addEventListener("keydown", (event) => {
  const field = event.target;
  const ends = event.key === "Enter" || (event.key === "Tab" && !event.shiftKey);
  if (!ends) {
    if (/^[\d+\-.,]$/.test(event.key) && !field.matches("input")) focusStep();
  } else if (field.matches("[data-scan]")) {
    const next = nextScan(field);
    const inStep = field.form.matches(".step");
    if (event.key === "Tab" && !(inStep && field.value)) return;
    event.preventDefault();
    if (inStep && !field.value) return;
    if (!next) field.form.requestSubmit();
    next?.focus();
    next?.select();
  }
});

document.addEventListener("input", ({ target }) => {
  if (target.matches(".step input") && !busy) begin();
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  const dialog = form.closest("dialog");
  if (form.id === "job" || dialog?.id === "piece") return;
  event.preventDefault();
  if (!dialog) store(form);
  else if (dialog.id !== "doubt") record(dialog, form);
  else if (dialog.open) {
    close(dialog);
    send({ ...doubted, sure: true });
  }
});

// A new piece is the same job set again, as it is at this moment.
document.addEventListener("formdata", ({ target, formData }) => {
  if (!target.closest("#piece")) return;
  for (const each of one("#context").children) formData.set(each.className, each.value);
}, true);

document.addEventListener("close", refocus, true);

main.addEventListener("refreshed", () => {
  if (!one("#screen")) return;
  if (begun && begun !== showing()) {
    begun = null;
    cover("");
  }
  if (document.activeElement === document.body) focusStep();
});

if (one("#screen")) {
  focusStep();
  const unsent = sessionStorage.getItem(UNSENT);
  if (unsent) send(JSON.parse(unsent));
}
