// Edits go to the server, and its answers onto the page. Each edit has a number, and an answer to
// an earlier one never counts as the present one's.
import { byId } from "./dom.js";
import { fillForm, showError } from "./form.js";
import { networkText } from "./places.js";
import { drawUnproved, drawVerdicts } from "./result.js";
import * as server from "./server.js";
import { canUndo, options, state, writeAddress } from "./state.js";

const PAUSE_MS = 400;
// A search that takes longer than this cannot follow the phase's slider.
const LIVE_MS = 350;
const CANCELLED = { error: "The search was cancelled. Change something to run it again." };

export const tables = await server.loadForm();
/** `job` is the proved one that the page shows, if any. */
export const latest = { job: null, wrongField: null, isSearchQuick: false };

const marks = document.body.classList;
let edit = 0;
let answered, liveEdit, pause, draw;
let isPreviewing = false;
let isSketching = false;
let arePhasorsInSight = false;

/** `drawView` gets each view, and whether it answers the last edit. */
export function start(drawView) {
  draw = drawView;
  new IntersectionObserver((changes) => arePhasorsInSight = changes.at(-1).isIntersecting)
    .observe(byId("phasors"));
}

function asked(more = {}) {
  const switches = tables[state.mode].filter((one) => one.isSwitch).map((one) => one.name);
  const typed = { ...options(), ...more };
  for (const name of switches) typed[name] = Boolean(typed[name]);
  return { mode: state.mode, options: typed };
}

export function say(message = "") {
  byId("message").hidden = !message;
  byId("message").textContent = message;
}

function offerFiles(job) {
  latest.job = job;
  for (const [id, file] of [["download", "files.zip"], ["report", "report.html"]]) {
    if (job) byId(id).href = `jobs/${job}/${file}`;
    else byId(id).removeAttribute("href");
  }
}

export function showTyped(isMoving = false) {
  const phase = Number(options().phase || NaN);
  fillForm(options());
  byId("undo").disabled = !canUndo();
  byId("by-hand").hidden = !options().network;
  byId("phase-slider").value = phase || 0;
  byId("phase-shown").textContent = Number.isNaN(phase) ? options().phase || "any" : `${phase}°`;
  writeAddress(isMoving);
}

/** A sketch keeps the places that are there, and is replaced by the search after the pause. */
export function edited({ isLive = false, isSketch = false, delay = PAUSE_MS, pinned } = {}) {
  edit += 1;
  liveEdit = isLive && edit;
  isSketching = isSketch;
  if (isLive) showPreviews();
  clearTimeout(pause);
  offerFiles(null);
  if (!(isLive && marks.contains("previewed"))) drawUnproved("it runs after a pause");
  byId("working").hidden = true;
  marks.add(isLive ? "previewed" : "stale");
  showTyped(isLive);
  pause = setTimeout(() => solve(pinned), delay);
}

export function cancel() {
  edit += 1;
  finish(CANCELLED);
}

function show({ view, error, field }) {
  latest.wrongField = field;
  const isPlaced = showError(field, error);
  say(isPlaced ? "" : error);
  marks.toggle("stale", !view);
  if (!view) return drawUnproved(isPlaced ? "see the marked field" : "see below");
  draw(view, true);
  drawVerdicts(view.verdicts);
}

function finish(reply) {
  answered = edit;
  byId("working").hidden = true;
  marks.remove("previewed");
  offerFiles(reply.view && reply.job);
  showTyped();
  show(reply);
}

async function showPreviews() {
  if (isPreviewing) return;
  isPreviewing = true;
  for (let shown = 0; shown !== edit && liveEdit === edit;) {
    shown = edit;
    const sketch = isSketching && { ...asked({ network: networkText() }), pinned: state.pins };
    const reply = await server.preview(sketch || asked(), !arePhasorsInSight);
    if (liveEdit !== edit || answered === edit) break;
    if (shown === edit) show(reply);
    else if (reply.view) {
      // While a slider moves on, its curves and figures follow; but no control goes back.
      draw(reply.view, false);
      drawVerdicts(reply.view.verdicts);
    }
  }
  isPreviewing = false;
}

async function solve(pinned) {
  const [mine, start] = [edit, performance.now()];
  const isQuick = () => performance.now() - start < LIVE_MS;
  if (liveEdit !== edit) drawUnproved("working…");
  const reply = await server.solve({ ...asked(), pinned }, () => mine === edit, (progress) => {
    byId("working").hidden = isQuick();
    byId("working-label").textContent = progress?.label ?? "Working";
    if (progress) Object.assign(byId("progress"), { max: progress.total, value: progress.done });
    else byId("progress").removeAttribute("value");
  });
  if (mine !== edit) return;
  if (reply.view && pinned) options().network = reply.view.network;
  if (reply.view && !options().network) latest.isSearchQuick = isQuick();
  finish(reply.cancelled ? CANCELLED : reply);
}
