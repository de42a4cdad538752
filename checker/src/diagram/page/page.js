"use strict";
const run = JSON.parse(document.getElementById("run").textContent);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const main = document.querySelector("main");
const sequence = document.querySelector(".sequence");
const lines = all("[data-event]");
const causes = lines.flatMap((line, index) => (line.querySelector(".cause") ? [index] : []));
let current = 0;
let zoom = 1;

/** Everything from the run enters the page here, as text. */
function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function showEvent(event) {
  const where = [event.when, event.node, event.burst && `burst ${event.burst}`].filter(Boolean);
  const rank = causes.indexOf(current) + 1;
  const part = rank ? `Cause ${rank} of ${causes.length}` : causes.length ? "Not a cause" : "Event";
  const title = element("h2", event.when ? `${part}: ${where.join(", ")}` : "The end of the run");
  const parts = [title, element("p", event.words)];
  if (event.row) {
    const heading = element("h2", `${event.row.title} `);
    heading.append(element("span", event.row.place, "faint"));
    parts.push(heading, element("pre", event.row.text.join("\n")));
  }
  document.getElementById("event").replaceChildren(...parts);
}

function showMachine(card, event, state) {
  const instances = state.machines.filter((one) => one.machine === card.dataset.machine);
  const isActive = (one) => one.node === event.node && one.burst === event.burst;
  const row = event.row?.machine === card.dataset.machine ? event.row : null;
  const active = row?.to ?? instances.find(isActive)?.state;
  for (const shape of all("[data-state]", card)) {
    const name = shape.dataset.state;
    shape.classList.toggle("occupied", instances.some((one) => one.state === name));
    shape.classList.toggle("active", name === active);
  }
  for (const shape of all("[data-rows]", card)) {
    shape.classList.toggle("active", shape.dataset.rows.split(" ").includes(String(row?.number)));
  }
  const items = instances.sort((a, b) => isActive(b) - isActive(a)).map((one) => {
    const item = element("li", "", isActive(one) ? "active" : "");
    item.append(element("b", `${one.node}, ${one.burst}: `), one.state);
    one.values.forEach((value) => item.append("; ", element("span", value, "value")));
    return item;
  });
  const when = `At ${state.when}${items.length ? ":" : ", no node is busy with a burst."}`;
  card.querySelector("ul").replaceChildren(element("li", when, "faint"), ...items);
}

function select(index, scrolls = true) {
  if (!run.events[index]) return;
  lines[current].classList.remove("current");
  current = index;
  lines[current].classList.add("current");
  const event = run.events[current];
  const state = run.states[event.state];
  showEvent(event);
  const cards = all("[data-machine]");
  cards.forEach((card) => showMachine(card, event, state));
  const panel = document.getElementById("state");
  panel.hidden = cards.length > 0;
  panel.replaceChildren(element("h2", `The state at ${state.when}`), element("pre", state.words));
  history.replaceState(null, "", `#${current + 1}`);
  if (scrolls) reveal();
}

/** Scrolls the current event clear of the names above it and the panels below. */
function reveal() {
  const line = lines[current]?.querySelector(".line").getBoundingClientRect();
  if (!line) return;
  const view = main.getBoundingClientRect();
  const margin = 70 * zoom;
  main.scrollTop += Math.min(0, line.top - view.top - margin) + Math.max(0, line.bottom - view.bottom + margin);
  if (current === 0) main.scrollTop = 0;
}

function setZoom(value, scrolls = true) {
  zoom = Math.min(4, Math.max(0.1, value));
  sequence.style.setProperty("--zoom", zoom);
  document.getElementById("zoom").textContent = `${Math.round(100 * zoom)}%`;
  if (scrolls) reveal();
}

const fitWidth = () => Math.min(1, (zoom * (main.clientWidth - 2)) / sequence.offsetWidth);
const fitHeight = () => (zoom * (main.clientHeight - 2)) / sequence.offsetHeight;
const back = () => select(current - 1);
const next = () => select(current + 1);
const zoomIn = () => setZoom(zoom * 1.25);
const keys = {
  ArrowUp: back,
  ArrowLeft: back,
  k: back,
  ArrowDown: next,
  ArrowRight: next,
  j: next,
  Home: () => select(0),
  End: () => select(lines.length - 1),
  p: () => select(causes.findLast((cause) => cause < current)),
  n: () => select(causes.find((cause) => cause > current)),
  "+": zoomIn,
  "=": zoomIn,
  "-": () => setZoom(zoom / 1.25),
  0: () => setZoom(fitWidth()),
  w: () => setZoom(Math.min(fitWidth(), fitHeight())),
};

document.addEventListener("keydown", (press) => {
  if (press.ctrlKey || press.metaKey || press.altKey || !Object.hasOwn(keys, press.key)) return;
  press.preventDefault();
  keys[press.key]();
});
all("[data-key]").forEach((button) => button.addEventListener("click", keys[button.dataset.key]));
all("#earlier, #later").forEach((button) => (button.hidden = causes.length === 0));
lines.forEach((line, index) => line.addEventListener("click", () => select(index, false)));
for (const card of all("[data-machine]")) {
  card.querySelector("h2 button").addEventListener("click", () => card.querySelector("dialog").showModal());
}

const linked = () => Number(location.hash.slice(1)) - 1;
window.addEventListener("hashchange", () => select(linked()));
setZoom(fitWidth(), false);
select(run.events[linked()] ? linked() : 0);
