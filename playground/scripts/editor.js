// A text area over a coloured copy of its visible lines, so that long files stay quick.

import { element, replace } from "./dom.js";
import { coloured, tokenLines } from "./highlight.js";

/** As in editor.css. */
const LINE_HEIGHT = 20;
/** How far above the window a block comment may begin and still be coloured. */
const LOOK_BACK = 200;
const LONGEST_COLOURED_LINE = 2000;

export class Editor {
  #area;
  #copy = element("div", { class: "lines", "aria-hidden": true });
  #language;
  #lines;
  #marks = [];

  constructor(text, language, onEdit) {
    this.#language = language;
    this.#area = element("textarea", {
      wrap: "off",
      spellcheck: "false",
      autocapitalize: "off",
      onscroll: () => this.#paint(),
      oninput: () => {
        this.#lines = this.text.split("\n");
        this.mark([]);
        onEdit();
      },
    });
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.#lines = this.text.split("\n");
    this.root = element("div", { class: "editor", role: "tabpanel" }, this.#copy, this.#area);
    new ResizeObserver(() => this.#paint()).observe(this.root);
  }

  get text() {
    return this.#area.value;
  }

  get isFaulty() {
    return this.#marks.some((mark) => mark.severity === "error");
  }

  set label(name) {
    this.#area.setAttribute("aria-label", name);
  }

  /** Shows messages at their lines, until the next edit. */
  mark(messages) {
    this.#marks = messages;
    this.#area.setAttribute("aria-invalid", this.isFaulty);
    this.#paint();
  }

  scrollTo(line) {
    const [top, { scrollTop, clientHeight }] = [(line - 1) * LINE_HEIGHT, this.#area];
    const isVisible = top >= scrollTop && top + 2 * LINE_HEIGHT <= scrollTop + clientHeight;
    if (!isVisible) this.#area.scrollTop = top - clientHeight / 3;
  }

  /** Puts the caret at the column, or without one selects the line. */
  goTo(line, column) {
    const start = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    const text = this.#lines[line - 1] ?? "";
    const at = column ? start + before(text, column).length : start;
    this.#area.setSelectionRange(at, column ? at : start + text.length);
    this.#area.focus();
    this.scrollTo(line);
  }

  #paint() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth, offsetWidth } = this.#area;
    const first = Math.max(0, Math.floor(scrollTop / LINE_HEIGHT) - 1);
    const start = Math.max(0, first - LOOK_BACK);
    const lines = this.#lines.slice(start, first + Math.ceil(clientHeight / LINE_HEIGHT) + 2);
    const tokens = tokenLines(lines.map((text) => text.slice(0, LONGEST_COLOURED_LINE)).join("\n"), this.#language);
    const rows = lines
      .slice(first - start)
      .map((text, at) => this.#row(first + at + 1, text, tokens[first - start + at]));
    replace(this.#copy, rows);
    this.#copy.style.transform = `translateY(${first * LINE_HEIGHT - scrollTop}px)`;
    this.#copy.style.marginRight = `${offsetWidth - clientWidth}px`;
    this.#copy.style.setProperty("--scroll", `${scrollLeft}px`);
  }

  #row(number, text, pieces) {
    // An error comes after the warnings.
    const mark = this.#marks.findLast(({ line }) => line === number);
    const code = element(
      "span",
      { class: "code" },
      mark?.column ? underline(text, mark.column) : null,
      coloured(pieces),
      text.slice(LONGEST_COLOURED_LINE),
      mark && element("span", { class: "remark" }, mark.text.split("\n")[0]),
    );
    const attributes = { class: `line ${mark?.severity ?? ""}`, "data-number": number };
    return element("div", attributes, element("span", { class: "window" }, code));
  }
}

/** Columns count characters, and strings count UTF-16 units. */
const before = (text, column) => [...text].slice(0, column - 1).join("");

function underline(text, column) {
  const start = before(text, column);
  const [word] = text.slice(start.length).match(/^(?:"[^"]*"|#?[\p{L}\d_]+|.)/u) ?? ["\u00a0"];
  return element("span", { class: "underline" }, start, element("u", {}, word));
}
