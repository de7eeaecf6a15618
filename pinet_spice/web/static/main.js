// Edits go to the server, and its answers onto the page. Each edit has a number, and an answer to
// an earlier one never counts as the present one's.
import { byId } from "./dom.js";
import { buildForm, fillForm, showError } from "./form.js";
import { readout } from "./pictures.js";
import { addPlace, drawPlaces, networkText } from "./places.js";
import { drawResult, drawUnproved } from "./result.js";
import * as server from "./server.js";
import {
  canUndo,
  leaveExample,
  options,
  readAddress,
  remember,
  state,
  undo,
  writeAddress,
} from "./state.js";

const PAUSE_MS = 400;
// A search that takes longer than this does not follow the phase's slider live.
const LIVE_MS = 350;
const SAME_EDIT_MS = 700;
// A change to any other option leaves parts that were set by hand as they are.
const ASKS_FOR_NEW_PARTS = [
  "phase",
  "parts",
  "series",
  "topology",
  "q",
  "highpass",
  "solution",
  "reactance",
  "max_elements",
];
const CANCELLED = { error: "The search was cancelled. Change something to run it again." };

const tables = await server.loadForm();
let edit = 0;
let answered = 0;
let pause, view, job, searchMs, lastEdit, liveEdit, wrongField;
let isPreviewing = false;
let isLowerInSight = false;

function asked() {
  const switches = tables[state.mode].filter((one) => one.isSwitch).map((one) => one.name);
  const typed = Object.entries(options()).map((
    [name, value],
  ) => [name, switches.includes(name) ? Boolean(value) : value]);
  return { mode: state.mode, options: Object.fromEntries(typed) };
}

/** A run of edits to one control is one step to undo. */
function aboutToEdit(what = null) {
  const now = performance.now();
  if (!what || lastEdit?.what !== what || now - lastEdit.at > SAME_EDIT_MS) remember();
  lastEdit = { what, at: now };
}

function say(message = "") {
  byId("message").hidden = !message;
  byId("message").textContent = message;
}

function offerFiles(number) {
  job = number;
  for (const [id, file] of [["download", "files.zip"], ["report", "report.html"]]) {
    if (number) byId(id).href = `jobs/${number}/${file}`;
    else byId(id).removeAttribute("href");
  }
}

function showTyped() {
  const phase = Number.parseFloat(options().phase);
  fillForm(options());
  byId("undo").disabled = !canUndo();
  byId("by-hand").hidden = !options().network;
  byId("phase-slider").value = Number.isNaN(phase) ? 0 : phase;
  byId("phase-shown").textContent = Number.isNaN(phase) ? "free" : `${phase}°`;
}

function edited({ isLive = false, delay = PAUSE_MS, pinned } = {}) {
  edit += 1;
  liveEdit = isLive && edit;
  if (isLive) showPreviews();
  clearTimeout(pause);
  offerFiles(null);
  if (!(isLive && document.body.classList.contains("previewed"))) {
    drawUnproved("it runs after a pause");
  }
  byId("working").hidden = true;
  document.body.classList.add(isLive ? "previewed" : "stale");
  showTyped();
  writeAddress(isLive);
  pause = setTimeout(() => solve(pinned), delay);
}

function show(reply) {
  wrongField = reply.field;
  const isPlaced = showError(reply.field, reply.error);
  say(isPlaced ? "" : reply.error);
  document.body.classList.toggle("stale", !reply.view);
  if (!reply.view) {
    drawUnproved(isPlaced ? "see the marked field" : "see below");
    return;
  }
  view = reply.view;
  byId("result").hidden = false;
  byId("tuning").hidden = state.mode !== "design";
  byId("tune-this").hidden = !view.asOptions;
  drawResult(view, state.mode === "design" && useNetwork);
  drawPlaces(view, state.pins, onPlaces);
}

async function showPreviews() {
  if (isPreviewing) return;
  isPreviewing = true;
  for (let shown = 0; shown !== edit && liveEdit === edit;) {
    shown = edit;
    const reply = await server.preview(asked(), !isLowerInSight);
    if (liveEdit !== edit || answered === edit) break;
    if (shown === edit) show(reply);
    // While a slider moves on, its curves follow; but no control goes back.
    else if (reply.view) drawResult(reply.view);
  }
  isPreviewing = false;
}

async function solve(pinned) {
  const [mine, start] = [edit, performance.now()];
  if (liveEdit !== edit) drawUnproved("working…");
  const reply = await server.solve({ ...asked(), pinned }, () => mine === edit, (progress) => {
    byId("working").hidden = performance.now() - start < LIVE_MS;
    byId("working-label").textContent = progress?.label ?? "Working";
    if (progress) Object.assign(byId("progress"), { max: progress.total, value: progress.done });
    else byId("progress").removeAttribute("value");
  });
  if (mine !== edit) return;
  answered = mine;
  byId("working").hidden = true;
  document.body.classList.remove("previewed");
  if (reply.view && pinned) options().network = reply.view.network;
  if (reply.view && !options().network) searchMs = performance.now() - start;
  offerFiles(reply.view && reply.job);
  showTyped();
  writeAddress();
  show(reply.cancelled ? CANCELLED : reply);
}

function searchAnew() {
  if (state.mode === "design") delete options().network;
  state.pins = [];
}

function useNetwork(network) {
  aboutToEdit();
  options().network = network;
  state.pins = [];
  edited({ isLive: true });
}

function tuned(isMoving) {
  aboutToEdit(isMoving && "part");
  options().network = networkText();
  edited({ isLive: true });
}

const onPlaces = {
  tuned,
  scale: () => ({ ohms: view.smith.level, omega: view.smith.omega }),
  removed(index) {
    tuned();
    state.pins = state.pins.filter((one) => one !== index).map((one) => one - (one > index));
  },
  pinned(index) {
    aboutToEdit();
    state.pins = state.pins.includes(index)
      ? state.pins.filter((one) => one !== index)
      : [...state.pins, index];
    drawPlaces(view, state.pins, onPlaces);
    showTyped();
    writeAddress();
  },
};

/** Pinned parts stay when the spec changes, and the others are chosen again. */
function specChanged(isLive) {
  if (state.mode === "design" && state.pins.length) {
    options().network = networkText();
    edited({ pinned: state.pins });
  } else {
    searchAnew();
    edited({ isLive });
  }
}

const onForm = {
  typed(name, value) {
    aboutToEdit(name);
    this.changed(name, value);
  },
  changed(name, value) {
    options()[name] = value;
    searchMs = undefined;
    if (name === "network") state.pins = [];
    if (state.pins.length || ASKS_FOR_NEW_PARTS.includes(name)) specChanged(false);
    else edited();
  },
  async picked(files, name) {
    for (const file of files) await take(file, name);
  },
};

function enter() {
  buildForm(tables[state.mode], onForm);
  for (const button of byId("modes").children) {
    button.setAttribute("aria-pressed", button.dataset.mode === state.mode);
  }
  for (const guide of document.querySelectorAll(".guide")) {
    guide.hidden = guide.dataset.mode !== state.mode;
  }
  byId("result").hidden = true;
  byId("title").textContent = byId("goal").textContent = "";
  say();
  edited({ delay: 0 });
}

async function switchTo(mode) {
  if (mode === "retune" && job && ["design", "open"].includes(state.mode)) {
    const { parts = "" } = options();
    Object.assign(state.typed.retune, { design: (await server.keep(job)).name, parts });
  }
  state.mode = mode;
  wrongField = null;
  state.pins = [];
  enter();
}

async function take(file, wanted) {
  const { name, role, middle, error } = await server.upload(file);
  if (error) return say(error);
  const awaited = wrongField && options()[wrongField] === name ? wrongField : undefined;
  const option = wanted ?? awaited ??
    (state.mode === "retune" && /\.s1p$/i.test(name) ? "file" : role);
  const has = (mode) => tables[mode].some((one) => one.name === option);
  aboutToEdit();
  if (!has(state.mode)) {
    await switchTo({ design: "open", file: "retune", thru: "retune" }[option] ?? "design");
  } else if (option === "file" && job && options().file) {
    // The next round goes on from the last one's result.
    options().design = (await server.keep(job)).name;
    delete options().network;
  }
  if (option === wrongField && options().network) {
    // This is the file that the parts set by hand were waiting for.
    options()[option] = name;
    return edited();
  }
  if (option === "load" && middle && state.mode === "design") {
    searchAnew();
    leaveExample(middle);
  }
  onForm.changed(option, name);
}

function stepBack() {
  if (!canUndo()) return;
  const { mode } = state;
  undo();
  lastEdit = null;
  if (mode === state.mode) edited({ delay: 0 });
  else enter();
}

function onClick(id, action) {
  byId(id).addEventListener("click", action);
}

onClick("undo", stepBack);
onClick("modes", ({ target }) => {
  if (!target.dataset.mode) return;
  remember();
  switchTo(target.dataset.mode);
});
for (const position of ["series", "shunt"]) {
  onClick(`add-${position}`, () => {
    addPlace(position, onPlaces.scale());
    tuned();
  });
}
onClick("choose-rest", () => {
  aboutToEdit();
  options().network = networkText();
  edited({ delay: 0, pinned: state.pins });
});
onClick("search-again", () => {
  aboutToEdit();
  searchAnew();
  edited({ delay: 0 });
});
onClick("tune-this", () => {
  remember();
  state.typed.design = view.asOptions;
  switchTo("design");
});
onClick("cancel", () => {
  edit += 1;
  byId("working").hidden = true;
  document.body.classList.remove("previewed");
  show(CANCELLED);
});
onClick("copy", () => navigator.clipboard.writeText(view.command));

byId("phase-slider").addEventListener("input", ({ target }) => {
  aboutToEdit("phase");
  options().phase = target.value;
  specChanged(searchMs < LIVE_MS);
});
byId("smith").addEventListener(
  "pointermove",
  (event) => byId("readout").textContent = readout(event, view.smith),
);
new IntersectionObserver((changes) => isLowerInSight = changes.at(-1).isIntersecting).observe(
  byId("lower"),
);
byId("form").addEventListener("submit", (event) => event.preventDefault());
addEventListener("keydown", (event) => {
  if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.target.type === "text") {
    return;
  }
  event.preventDefault();
  stepBack();
});
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  onForm.picked([...event.dataTransfer.files]);
});
addEventListener("hashchange", () => {
  readAddress();
  enter();
});

readAddress();
enter();
