// Pages through the answer sets of a run, and marks how each differs from the others.

import { byPredicate } from "./atoms.js";
import { byId, element, replace } from "./dom.js";
import { graph } from "./graph.js";
import { SIGNS, tables } from "./tables.js";

const onlyDifferences = byId("differences").querySelector("input");

export class Answers {
  #witnesses = [];
  /** In how many answer sets each atom is. */
  #counts = new Map();
  #isEncoding = false;
  #page = 0;
  #isGraph = false;
  #onPick;
  #onTurn;

  /** `onPick(atom, element)` hears of a click on an atom, and `onTurn()` of a change of page. */
  constructor({ onPick, onTurn }) {
    [this.#onPick, this.#onTurn] = [onPick, onTurn];
    byId("previous").addEventListener("click", () => this.#turnTo(this.#page - 1));
    byId("next").addEventListener("click", () => this.#turnTo(this.#page + 1));
    byId("page").addEventListener("change", ({ target }) => this.#turnTo(Number.parseInt(target.value, 10) - 1 || 0));
    byId("filter").addEventListener("input", () => this.#paint());
    onlyDifferences.addEventListener("change", () => this.#paint());
    byId("as-tables").addEventListener("click", () => this.#viewAs(false));
    byId("as-graph").addEventListener("click", () => this.#viewAs(true));
  }

  /** The witness on the page, if there is one. */
  get current() {
    return this.#witnesses[this.#page];
  }

  show(witnesses, isEncoding) {
    [this.#witnesses, this.#isEncoding, this.#counts] = [witnesses, isEncoding, new Map()];
    for (const { Value } of witnesses) {
      for (const atom of new Set(Value)) this.#counts.set(atom, (this.#counts.get(atom) ?? 0) + 1);
    }
    // On the way to an optimum, the last one is the best.
    this.#page = witnesses[0]?.Costs ? witnesses.length - 1 : 0;
    byId("tools").hidden = witnesses.length === 0;
    byId("pager").hidden = byId("differences").hidden = witnesses.length < 2;
    this.#paint();
  }

  #turnTo(page) {
    const before = this.#page;
    this.#page = Math.max(0, Math.min(page, this.#witnesses.length - 1));
    this.#paint();
    if (this.#page !== before) this.#onTurn();
  }

  #viewAs(isGraph) {
    this.#isGraph = isGraph;
    byId("as-tables").setAttribute("aria-pressed", !isGraph);
    byId("as-graph").setAttribute("aria-pressed", isGraph);
    this.#paint();
  }

  #paint() {
    byId("page").value = this.#page + 1;
    byId("pages").textContent = `of ${this.#witnesses.length.toLocaleString("en")}`;
    byId("previous").setAttribute("aria-disabled", this.#page === 0);
    byId("next").setAttribute("aria-disabled", this.#page === this.#witnesses.length - 1);
    if (!this.current) return replace(byId("answer"));
    const { Costs } = this.current;
    const costs = Costs && element("h3", {}, `Cost ${Costs.join(", ")}`);
    const undecided = (this.current.Undefined ?? []).map((atom) => ({ atom, change: "undefined" }));
    const view = this.#isGraph ? this.#graph(undecided) : this.#tables(undecided);
    return replace(byId("answer"), costs, view, this.#legend(undecided.length > 0));
  }

  #tables(undecided) {
    const view = (rows) => {
      const groups = this.#grouped(rows);
      if (groups.length > 0) return tables(groups, this.#onPick);
      return element("p", { class: "note" }, rows.length > 0 ? "No predicate passes the filter." : "No atom to show.");
    };
    if (!this.current.Undefined) return view(this.#rows());
    return [element("h3", {}, "True"), view(this.#rows()), element("h3", {}, "Undefined"), view(undecided)];
  }

  #graph(undecided) {
    const everywhere = [...this.#counts.keys()].map((atom) => ({ atom }));
    const [own, frame] = [this.#rows(), everywhere].map((rows) => this.#grouped([...rows, ...undecided]));
    return graph(own, frame, this.#onPick);
  }

  /** The page's atoms, and those that only the page before has. */
  #rows() {
    const now = new Set(this.current.Value);
    const before = new Set((this.#witnesses[this.#page - 1] ?? this.current).Value);
    const change = (atom) => {
      if (now.has(atom) !== before.has(atom)) return now.has(atom) ? "added" : "removed";
      return this.#counts.get(atom) < this.#witnesses.length ? "varies" : null;
    };
    const rows = [...new Set([...now, ...before])].map((atom) => ({ atom, change: change(atom) }));
    return onlyDifferences.checked && this.#witnesses.length > 1 ? rows.filter((row) => row.change) : rows;
  }

  #grouped(rows) {
    const words = byId("filter")
      .value.toLowerCase()
      .match(/[^\s,]+/g) ?? [""];
    const passes = (name) => words.some((word) => name.toLowerCase().includes(word));
    return byPredicate(rows, this.#isEncoding)
      .map((group) => ({ ...group, rows: group.rows.filter(({ atom }) => passes(group.title || atom)) }))
      .filter((group) => group.rows.length > 0);
  }

  #legend(hasUndefined) {
    const key = (change, text) => element("span", { class: change }, element("b", {}, SIGNS[change]), text);
    const since = `since answer set ${this.#page}`;
    const keys = this.#isGraph
      ? [
          this.#page > 0 && `Thick arrows are new, and dashed ones gone, ${since}.`,
          hasUndefined && "Dotted arrows are undefined.",
        ]
      : [
          this.#witnesses.length > 1 && key("varies", "not in every answer set found"),
          this.#page > 0 && [key("added", `new ${since}`), key("removed", "gone")],
        ];
    return element("p", { class: "legend" }, keys);
  }
}
