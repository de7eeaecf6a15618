// Shows a view from the server.
import { byId, make, set, setText, sync } from "./dom.js";
import { withLinks } from "./form.js";
import { drawPictures } from "./pictures.js";

const FITS_A_CELL_PX = 460;

let schematic = "";

export function drawVerdicts(verdicts) {
  sync(byId("verdicts"), verdicts, () => make("div", {}, make("b"), make("span")), (box, one) => {
    set(box, { class: `verdict ${one.status}` });
    setText(box.firstChild, `${one.question}: ${one.word}`);
    setText(box.lastChild, one.detail);
  });
}

/** No verdict stands for an earlier design. */
export function drawUnproved(detail) {
  drawVerdicts([
    { question: "ngspice agrees with the model", status: "open", word: "not yet proved", detail },
    { question: "Meets the spec", status: "open", word: "not yet known", detail: "" },
  ]);
}

function table({ title, header, rows, remark }) {
  const row = (tag) => (cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const lines = [...(header.length ? [row("th")(header)] : []), ...rows.map(row("td"))];
  return make(
    "section",
    {},
    make("h2", {}, title),
    make("table", {}, ...lines),
    make("p", { class: "remark" }, remark),
  );
}

export function drawResult(view, onAlternative) {
  setText(byId("title"), view.title);
  setText(byId("goal"), view.goal);
  byId("command").replaceChildren(
    ...view.command.split(/( )(?=--)/).map((text) =>
      text === " " ? text : make("span", { class: "word" }, text)
    ),
  );
  byId("title").title = view.title;
  byId("goal").title = view.goal;
  byId("smith-box").hidden = !view.smith;
  drawPictures(byId("smith"), view.smith ? [view.smith] : []);
  for (const name of ["charts", "copper", "phasors"]) {
    if (view[name]) drawPictures(byId(name), view[name]);
  }
  byId("phasors").classList.toggle("behind", !view.phasors);
  if (view.schematic !== schematic) {
    // The server's template has escaped all text in it.
    byId("schematic").innerHTML = schematic = view.schematic;
    const widths = [...byId("schematic").querySelectorAll("svg")].map((one) =>
      one.getAttribute("width")
    );
    byId("schematic").classList.toggle("wide", widths.length > 1 || widths[0] > FITS_A_CELL_PX);
  }
  if (!view.tables) return;
  drawPictures(byId("further"), view.further);
  const isToSolder = (one) => one.title === "To solder";
  byId("to-solder").replaceChildren(...view.tables.filter(isToSolder).map(table));
  byId("tables").replaceChildren(...view.tables.filter((one) => !isToSolder(one)).map(table));
  byId("remarks").replaceChildren(
    ...view.warnings.map((text) =>
      make("p", { class: "warning" }, ...withLinks(`Warning: ${text}`))
    ),
    ...view.notes.map((text) => make("p", { class: "note" }, ...withLinks(text))),
  );
  const choices = (onAlternative ? view.alternatives : []).map(({ label, figures, network }) =>
    make(
      "button",
      { click: () => onAlternative(network) },
      ...[label, figures, network].map((text) => make("span", {}, text)),
    )
  );
  byId("alternatives").replaceChildren(
    ...(choices.length ? [make("h2", {}, "Alternatives"), ...choices] : []),
  );
}
