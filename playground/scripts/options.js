// The options of a configuration, in a card for each predicate, and marked by what the choices leave of them.

import { byPredicate, order, parse, written } from "./atoms.js";
import { byId, element, replace } from "./dom.js";

const FIRST_ROWS = 50;
const FURTHER_ROWS = 500;

/** For each state of an option: its sign, what a click on it does, and the command of the button beside it. */
const STATES = {
  open: { sign: "", click: "choose", aside: "reject" },
  chosen: { sign: "✓", click: "undo" },
  rejected: { sign: "✕", click: "undo" },
  forced: { sign: "✓", click: "why", aside: "reject" },
  excluded: { sign: "✕", click: "why", aside: "choose" },
};
const HINTS = { choose: "Choose", reject: "Reject", undo: "Take back", why: "Explain" };

export class Options {
  #labels = new Map();
  #groups = [];
  /** How many options have each name. */
  #uses = new Map();
  /** The rows on the page, by atom. They stay in place, and so keep the focus. */
  #rows = new Map();
  #states = new Map();
  #best = new Set();
  #onCommand;

  /** `onCommand(word, atom, element)` hears of a click. */
  constructor(onCommand) {
    this.#onCommand = onCommand;
    byId("search").addEventListener("input", () => this.#build());
  }

  /** `labels` has, for a name, its text by language. */
  list(atoms, labels) {
    this.#labels = new Map(Object.entries(labels).map(([name, texts]) => [name, preferred(texts)]));
    this.#groups = byPredicate(atoms.map((atom) => ({ atom })));
    this.#uses.clear();
    for (const { rows } of this.#groups) {
      for (const row of rows) {
        row.name = this.#named(parse(row.atom).terms);
        this.#uses.set(row.name, (this.#uses.get(row.name) ?? 0) + 1);
      }
      rows.sort((one, other) => order(one.name, other.name));
    }
    byId("search").value = "";
    byId("search").hidden = atoms.length <= 20;
    this.#build();
  }

  /** `states` has a key of `STATES` for each atom, and `best` the atoms of the cheapest completion. */
  mark(states, best) {
    [this.#states, this.#best] = [states, best];
    for (const [atom, row] of this.#rows) this.#paint(atom, row);
  }

  /** An atom as a person would call it: `Disc brakes`, or `front(Disc brakes)` where that would not tell which. */
  caption(atom) {
    const { name, terms } = parse(atom);
    const text = this.#named(terms);
    const isTelling = this.#uses.get(text) === 1 && terms.some((term) => this.#labels.has(term));
    return name && !isTelling ? `${name}(${text})` : text;
  }

  #named(terms) {
    return terms.map((term) => this.#labels.get(term) ?? written(term)).join(", ");
  }

  #build() {
    const words = byId("search").value.toLowerCase().match(/\S+/g) ?? [];
    const passes = ({ atom, name }) => words.every((word) => `${atom} ${name}`.toLowerCase().includes(word));
    const groups = this.#groups.map(({ title, rows }) => ({ title, rows: rows.filter(passes) }));
    this.#rows.clear();
    const cards = groups.filter(({ rows }) => rows.length > 0).map((group) => this.#card(group));
    const none = words.length > 0 ? "No option passes the filter." : "The program shows no atom to choose.";
    replace(byId("options"), cards.length > 0 ? cards : element("p", { class: "note" }, none));
  }

  #card({ title, rows }) {
    const list = element("ul", {});
    const more = element("button", { class: "link", onclick: () => extend(FURTHER_ROWS)[0].firstChild.focus() });
    const extend = (count) => {
      const added = rows.slice(list.children.length, list.children.length + count).map((row) => this.#row(row));
      list.append(...added);
      more.hidden = list.children.length === rows.length;
      more.textContent = `${(rows.length - list.children.length).toLocaleString("en")} more…`;
      return added;
    };
    extend(FIRST_ROWS);
    return element("div", { class: "card" }, element("h3", {}, title.replace(/\/\d+$/, "") || "options"), list, more);
  }

  #row({ atom, name }) {
    const action = (kind) => () => this.#onCommand(STATES[row.dataset.state][kind], atom, row);
    const sign = element("span", { class: "sign", "aria-hidden": true });
    const parts = [sign, element("span", { class: "name" }, name), element("span", { class: "state" })];
    const main = element("button", { class: "main", onclick: action("click") }, parts);
    const aside = element("button", { class: "aside quiet", onclick: action("aside") });
    const row = element("li", { class: "option", "data-atom": atom }, main, aside);
    this.#rows.set(atom, row);
    this.#paint(atom, row);
    return row;
  }

  #paint(atom, row) {
    const state = this.#states.get(atom) ?? "open";
    const { sign, click, aside } = STATES[state];
    const [main, beside] = row.children;
    const remark = click === "why" ? `${state} · why?` : state;
    row.dataset.state = state;
    main.title = `${HINTS[click]} ${written(atom)}`;
    main.firstChild.textContent = sign;
    main.lastChild.textContent = state !== "open" ? remark : this.#best.has(atom) ? "in the best" : "";
    if (!aside && document.activeElement === beside) main.focus();
    beside.textContent = HINTS[aside] ?? "";
    beside.ariaLabel = `${beside.textContent} ${this.caption(atom)}`;
    beside.disabled = !aside;
  }
}

/** The label in the reader's language, or else one without a language, an English one, or any. */
function preferred(texts) {
  const main = (language) => language.toLowerCase().split("-")[0];
  const inLanguage = (wanted) => Object.keys(texts).find((language) => main(language) === main(wanted));
  const found = [...navigator.languages, "", "en"].map(inLanguage).find((language) => language !== undefined);
  return texts[found] ?? Object.values(texts)[0];
}
