// Shows groups of atoms as tables.

import { element, roving } from "./dom.js";

const FIRST_ROWS = 50;
const FURTHER_ROWS = 500;

export const SIGNS = { added: "+", removed: "−", varies: "•" };

export const tables = (groups, onPick) =>
  element(
    "div",
    { class: "tables" },
    groups.map((group) => card(group, onPick)),
  );

function card({ title, rows }, onPick) {
  const body = element("tbody", {});
  const more = element("button", { class: "link", onclick: () => extend(FURTHER_ROWS)[0].focus() });
  const extend = (count) => {
    const added = rows.slice(body.rows.length, body.rows.length + count).map((each) => row(each, onPick));
    body.append(...added);
    more.hidden = body.rows.length === rows.length;
    more.textContent = `${(rows.length - body.rows.length).toLocaleString("en")} more…`;
    return added;
  };
  extend(FIRST_ROWS);
  const size = rows.filter(({ change }) => change !== "removed").length;
  const caption = element("caption", {}, element("small", {}, size.toLocaleString("en")), title || "atoms");
  return element("div", { class: "card" }, element("table", {}, caption, roving(body, "tr")), more);
}

function row({ atom, terms, change }, onPick) {
  const onclick = (event) => onPick(atom, event.currentTarget);
  return element(
    "tr",
    { class: change, tabindex: -1, title: atom, onclick },
    element("td", { "aria-label": change }, SIGNS[change]),
    terms.map((term) => element("td", {}, term)),
  );
}
