// What was typed. It lives in the address, so that a reload or a copy restores it.

const START = {
  design: { source: "50", load: "100", freq: "3.25 GHz", phase: "-22.5", band: "2.5:4 GHz" },
  shifter: { bits: "4", band: "2.5:4 GHz", max_rms: "3" },
  retune: {},
  open: {},
};
const WRITE_AFTER_MS = 150;
const SAME_EDIT_MS = 700;

export const state = { mode: "design", typed: structuredClone(START), pins: [] };
export const options = () => state.typed[state.mode];

const earlier = [];
let writing, lastEdit;

export function readAddress() {
  const [mode, query = ""] = location.hash.slice(1).split("?");
  if (!Object.hasOwn(START, mode)) return;
  const { pins = "", ...typed } = Object.fromEntries(new URLSearchParams(query));
  state.mode = mode;
  state.typed[mode] = typed;
  state.pins = pins && typed.network ? pins.split(".").map(Number) : [];
}

/** Browsers limit how often an address may change, and a slider would exceed that. */
export function writeAddress(isMoving = false) {
  clearTimeout(writing);
  if (isMoving) {
    writing = setTimeout(writeAddress, WRITE_AFTER_MS);
    return;
  }
  const filled = Object.entries({ ...options(), pins: state.pins.join(".") }).filter(([, value]) =>
    value
  );
  history.replaceState(null, "", `#${state.mode}?${new URLSearchParams(filled)}`);
}

/** The example's frequency, band and phase are not meant for someone's own load. */
export function leaveExample(freq) {
  const typed = options();
  if (!["freq", "band"].every((name) => typed[name] === START.design[name])) return;
  Object.assign(typed, { freq, band: "" });
  if (typed.phase === START.design.phase) typed.phase = "";
}

/** A run of edits to one control is one step to undo. */
export function aboutToEdit(control = null) {
  const at = performance.now();
  if (!control || lastEdit?.control !== control || at - lastEdit.at > SAME_EDIT_MS) {
    earlier.push(JSON.stringify(state));
  }
  lastEdit = { control, at };
}

export const canUndo = () => earlier.length > 0;

export function undo() {
  Object.assign(state, JSON.parse(earlier.pop()));
  lastEdit = null;
}
