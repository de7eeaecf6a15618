// The spec's form, made from the option table.
import { byId, make, set, setText } from "./dom.js";

function newField(option, on) {
  const id = `option-${option.name}`;
  const input = make("input", {
    id,
    name: option.name,
    type: option.isSwitch ? "checkbox" : "text",
    title: option.help,
    placeholder: option.ifEmpty,
    spellcheck: false,
    "aria-describedby": `${id}-error ${id}-help`,
    input: () => on.typed(option.name, option.isSwitch ? (input.checked ? "on" : "") : input.value),
  });
  const field = make("div", { class: "field" }, make("label", { for: id }, option.label), input);
  if (option.takesFile) {
    const picker = make("input", { type: "file", hidden: "", id: `${id}-file` });
    picker.addEventListener(
      "change",
      () => on.picked([...picker.files], option.name).then(() => picker.value = ""),
    );
    const name = `Choose a file for ${option.label}`;
    field.append(
      picker,
      make("button", {
        type: "button",
        title: name,
        "aria-label": name,
        click: () => picker.click(),
      }, "…"),
    );
  }
  if (option.choices.length) {
    input.setAttribute("list", `${id}-choices`);
    field.append(
      make(
        "datalist",
        { id: `${id}-choices` },
        ...option.choices.map((value) => make("option", { value })),
      ),
    );
  }
  field.append(
    make("p", { class: "error", id: `${id}-error`, role: "alert", hidden: "" }),
    make("p", { class: "help", id: `${id}-help` }, option.help),
  );
  return field;
}

export function buildForm(table, on) {
  const groups = new Map([["", make("div")]]);
  for (const option of table) {
    if (!groups.has(option.group)) {
      groups.set(option.group, make("details", {}, make("summary", {}, option.group)));
    }
    groups.get(option.group).append(newField(option, on));
  }
  byId("form").replaceChildren(...groups.values());
}

export function fillForm(options) {
  for (const input of byId("form").querySelectorAll("input[name]")) {
    const value = options[input.name] ?? "";
    if (input.type === "checkbox") input.checked = Boolean(value);
    else if (input.value !== value) input.value = value;
  }
  for (const group of byId("form").querySelectorAll("details")) {
    const count = [...group.querySelectorAll("input[name]")].filter((one) =>
      options[one.name]
    ).length;
    const summary = group.firstChild;
    summary.dataset.name ??= summary.textContent;
    setText(summary, summary.dataset.name + (count ? ` (${count} set)` : ""));
  }
}

/** Returns whether the error found its field. With none, all are cleared. */
export function showError(name, message) {
  for (const input of byId("form").querySelectorAll("input[name]")) {
    const isWrong = input.name === name;
    const error = byId(`${input.id}-error`);
    set(input, { "aria-invalid": isWrong });
    error.hidden = !isWrong;
    setText(error, isWrong ? message : "");
    if (isWrong) input.closest("details")?.setAttribute("open", "");
  }
  return Boolean(name && byId(`option-${name}`));
}

/** Text in which each option's flag leads to its field. */
export function withLinks(text) {
  return text.split(/(--[a-z][a-z-]*)/).map((piece, index) => {
    if (index % 2 === 0) return piece;
    const input = byId(`option-${piece.slice(2).replaceAll("-", "_")}`);
    if (!input) return make("span", { class: "word" }, piece);
    const click = () => {
      input.closest("details")?.setAttribute("open", "");
      input.focus();
    };
    return make("button", { class: "link", click }, piece);
  });
}
