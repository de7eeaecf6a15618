// Draws the paths and labels that the server has worked out.
import { make, set, setText, sync } from "./dom.js";

const svg = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);

function newFigure() {
  const drawing = svg("svg");
  drawing.append(svg("g"), svg("g"));
  return make("figure", {}, make("figcaption"), drawing, make("ul", { class: "legend" }));
}

function newKey() {
  const sample = svg("svg");
  set(sample, { viewBox: "0 0 22 10", "aria-hidden": true });
  sample.append(svg("path"));
  return make("li", {}, sample, make("span"));
}

function drawFigure(figure, picture) {
  const [caption, drawing, legend] = figure.children;
  const [paths, labels] = drawing.children;
  setText(caption, picture.title);
  set(drawing, {
    viewBox: `0 0 ${picture.width} ${picture.height}`,
    role: "img",
    "aria-label": picture.title,
  });
  sync(
    paths,
    picture.paths,
    () => svg("path"),
    (path, [style, d]) => set(path, { class: style, d }),
  );
  sync(labels, picture.labels, () => svg("text"), (label, [x, y, anchor, text]) => {
    set(label, { x: x.toFixed(1), y: y.toFixed(1), "text-anchor": anchor });
    setText(label, text);
  });
  sync(legend, picture.legend, newKey, (key, [style, name]) => {
    set(key.firstChild.firstChild, {
      class: style,
      d: style.includes("dots") ? "M11 5h0" : "M1 5H21",
    });
    setText(key.lastChild, name);
  });
}

export const drawPictures = (parent, pictures) => sync(parent, pictures, newFigure, drawFigure);

/** What lies under the pointer on the Smith chart. */
export function readout(event, chart) {
  const drawing = event.target.closest("svg[role=img]");
  if (!drawing) return "";
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    drawing.getScreenCTM().inverse(),
  );
  const re = (point.x - chart.width / 2) / chart.radius;
  const im = (chart.height / 2 - point.y) / chart.radius;
  const size = Math.hypot(re, im);
  if (size >= 1) return "";
  const complex = (scale, sign) => {
    const below = (1 - sign * re) ** 2 + im ** 2;
    const [real, imaginary] = [(1 - size ** 2) / below, 2 * sign * im / below].map((x) =>
      x * scale
    );
    return `${+real.toPrecision(3)} ${imaginary < 0 ? "−" : "+"} j${+Math.abs(imaginary)
      .toPrecision(3)}`;
  };
  const angle = (Math.atan2(im, re) * 180 / Math.PI).toFixed(0);
  return `Z ${complex(chart.level, 1)} Ω · Y ${complex(1000 / chart.level, -1)} mS · ` +
    `Γ ${size.toFixed(3)}∠${angle}° · VSWR ${((1 + size) / (1 - size)).toFixed(2)}`;
}
