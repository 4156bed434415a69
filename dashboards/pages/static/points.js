// Shows the reading behind a chart's point. Hovering peeks at one; a tap or an arrow key pins it.

const HOVER_MS = 60;
const STEPS = { ArrowLeft: -1, ArrowRight: 1, PageUp: -10, PageDown: 10, Home: -1e9, End: 1e9 };
const states = new WeakMap();

function stateOf(chart) {
  if (!states.has(chart)) states.set(chart, {});
  return states.get(chart);
}

const queryOf = (chart) => new URL(chart.querySelector("img").currentSrc).search;
const pinned = (chart) => Boolean(chart.querySelector(".pinned"));
const pin = (chart, held) => chart.querySelector(".pointing").classList.toggle("pinned", held);

// Each is [the reading's number, share across, share down], for the very picture that is shown.
async function spotsOf(chart) {
  const state = stateOf(chart);
  const image = chart.querySelector("img");
  await image.decode().catch(() => {});
  if (!image.currentSrc) return [];
  if (state.query !== queryOf(chart)) {
    state.query = queryOf(chart);
    state.spots = fetch(`/feature/spots${state.query}`)
      .then((response) => (response.ok ? response.json() : Promise.reject()))
      .catch(() => ((state.query = null), []));
  }
  return state.spots;
}

function ringAround(chart, [, across, down]) {
  const ring = chart.querySelector(".ring");
  Object.assign(ring.style, { left: `${across * 100}%`, top: `${down * 100}%` });
  ring.hidden = false;
}

function show(chart, spot) {
  const state = stateOf(chart);
  const popup = chart.querySelector(".popup");
  const [reading, across] = spot;
  ringAround(chart, spot);
  if (state.reading === reading) return;
  state.reading = reading;
  clearTimeout(state.timer);
  const { query } = state;
  state.timer = setTimeout(async () => {
    const response = await fetch(`/feature/point${query}&reading=${reading}`).catch(() => {});
    const markup = response?.ok ? await response.text() : "This reading cannot be shown now.";
    if (state.reading !== reading) return;
    popup.innerHTML = markup;
    popup.classList.toggle("right", across < 0.5);
    popup.hidden = false;
  }, HOVER_MS);
}

function close(chart) {
  stateOf(chart).reading = null;
  pin(chart, false);
  for (const part of chart.querySelectorAll(".ring, .popup")) part.hidden = true;
}

async function showNearest(chart, { clientX, clientY }) {
  const spots = await spotsOf(chart);
  const box = chart.querySelector("img").getBoundingClientRect();
  if (!spots.length || !(chart.matches(":hover") || pinned(chart))) return;
  // Height counts for less, so that a finger need only be above or below its point.
  const distance = ([, across, down]) =>
    Math.hypot(box.left + across * box.width - clientX, (box.top + down * box.height - clientY) / 4);
  show(chart, spots.reduce((best, spot) => (distance(spot) < distance(best) ? spot : best)));
}

async function step(chart, by) {
  const spots = await spotsOf(chart);
  if (!spots.length) return;
  const last = spots.length - 1;
  const at = spots.findIndex(([reading]) => reading === stateOf(chart).reading);
  const wanted = at < 0 && by !== STEPS.Home ? last : at + by;
  pin(chart, true);
  show(chart, spots[Math.min(Math.max(wanted, 0), last)]);
}

function on(type, act) {
  const inChart = (event) => {
    const chart = event.target.closest?.(".chart");
    if (chart) act(chart, event);
  };
  document.addEventListener(type, inChart, true);
}

on("pointermove", (chart, event) => pinned(chart) || showNearest(chart, event));
on("pointerleave", (chart, { target }) => target !== chart || pinned(chart) || close(chart));
on("click", (chart, event) => {
  if (event.target.matches("[data-close]")) {
    close(chart);
    chart.focus();
  } else if (event.target.matches("img")) {
    pin(chart, true);
    showNearest(chart, event);
  }
});
on("keydown", (chart, event) => {
  if (event.key === "Escape") close(chart);
  if (event.target !== chart || event.altKey) return;
  if (event.key === "Enter") chart.querySelector(".popup:not([hidden]) [data-open]")?.click();
  if (event.key in STEPS) {
    event.preventDefault();
    step(chart, STEPS[event.key]);
  }
});
// New readings move the points, and the ring follows its own.
on("load", async (chart) => {
  if (!stateOf(chart).reading) return;
  const spot = (await spotsOf(chart)).find(([reading]) => reading === stateOf(chart).reading);
  if (spot) ringAround(chart, spot);
  else close(chart);
});
