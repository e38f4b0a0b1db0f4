// Draws binary predicates: a term is a node, and an atom an arrow.

import { counted, element, roving, shape } from "./dom.js";
import { place } from "./placement.js";

const MOST_NODES = 120;
const MOST_ARROWS = 1000;
const COLOURS = 6;
const LETTER_WIDTH = 7.3;
const LONGEST_LABEL = 24;
const HALF_HEIGHT = 12;

/** `frame` holds the groups of all answer sets: placing those keeps nodes still from page to page. */
export function graph(groups, frame, onPick) {
  const [drawn, framing] = [groups, frame].map((all) => all.filter(({ arity }) => arity === 2));
  const pairsOf = (all) => all.flatMap(({ rows }) => rows.map(({ terms }) => terms));
  const fits = (pairs) => pairs.length <= MOST_ARROWS && new Set(pairs.flat()).size <= MOST_NODES;
  const [own, all] = [pairsOf(drawn), pairsOf(framing)];
  if (own.length === 0) return element("p", { class: "note" }, "There is no binary predicate to draw.");
  if (!fits(own)) {
    return element(
      "p",
      { class: "note" },
      `${counted(own.length, "atom")} are too many to draw: use the filter or a query.`,
    );
  }
  const nodes = nodesOf(fits(all) ? all : own);
  const colour = (title) => `colour-${framing.findIndex((group) => group.title === title) % COLOURS}`;
  const lanes = new Map();
  const arrows = drawn.flatMap(({ title, rows }) =>
    rows.map((row) => {
      const key = JSON.stringify(row.terms);
      lanes.set(key, (lanes.get(key) ?? 0) + 1);
      return arrow(
        row,
        row.terms.map((term) => nodes.get(term)),
        lanes.get(key),
        colour(title),
        onPick,
      );
    }),
  );
  const picture = shape("svg", { class: "graph", role: "group", "aria-label": "Graph" }, arrows);
  picture.append(...[...new Set(own.flat())].map((term) => box(term, nodes.get(term))));
  fit(picture, [...nodes.values()], own.some(([from, to]) => from === to) ? 60 : 24);
  const keys = drawn.map(({ title }) => element("span", { class: colour(title) }, element("b", {}, "⟶"), title));
  return [element("p", { class: "legend" }, keys), roving(picture, ".arc")];
}

function nodesOf(pairs) {
  const terms = [...new Set(pairs.flat())];
  const labels = terms.map((term) => (term.length > LONGEST_LABEL ? `${term.slice(0, LONGEST_LABEL - 1)}…` : term));
  const halfWidths = labels.map((label) => (label.length * LETTER_WIDTH) / 2 + 10);
  const [width, height] = [2 * Math.max(...halfWidths) + 60, 85];
  const points = place(
    terms.length,
    pairs.map((pair) => pair.map((term) => terms.indexOf(term))),
  );
  const node = ({ x, y }, at) => [
    terms[at],
    { x: x * width, y: y * height, label: labels[at], halfWidth: halfWidths[at] },
  ];
  return new Map(points.map(node));
}

function fit(picture, nodes, margin) {
  const span = (values) => [Math.min(...values) - margin, Math.max(...values) - Math.min(...values) + 2 * margin];
  const [left, width] = span(nodes.flatMap(({ x, halfWidth }) => [x - halfWidth, x + halfWidth]));
  const [top, height] = span(nodes.map(({ y }) => y));
  picture.setAttribute("viewBox", [left, top, width, height].join(" "));
  Object.assign(picture.style, { minWidth: `${0.7 * width}px`, maxHeight: `${1.1 * height}px` });
}

function box(term, { x, y, label, halfWidth }) {
  const outline = shape("rect", {
    x: x - halfWidth,
    y: y - HALF_HEIGHT,
    width: 2 * halfWidth,
    height: 2 * HALF_HEIGHT,
    rx: 7,
  });
  return shape("g", {}, shape("title", {}, term), outline, shape("text", { x, y }, label));
}

/** Arrows between the same nodes take different lanes, and each bends to its own side of the way back. */
function arrow({ atom, change }, [from, to], lane, colour, onPick) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const bend = (30 * lane - 16) / Math.hypot(dx, dy);
  const middle = { x: from.x + dx / 2 + dy * bend, y: from.y + dy / 2 - dx * bend };
  const controls = from === to ? [-1, 1].map((side) => ({ x: to.x + side * 30, y: to.y - 45 - 10 * lane })) : [middle];
  const [start, end] = [border(from, controls[0]), border(to, controls.at(-1))];
  const d = `M${start.x},${start.y} ${from === to ? "C" : "Q"}${[...controls, end].map(({ x, y }) => `${x},${y}`).join(" ")}`;
  const angle = (Math.atan2(end.y - controls.at(-1).y, end.x - controls.at(-1).x) * 180) / Math.PI;
  const onclick = (event) => onPick(atom, event.currentTarget);
  return shape(
    "g",
    { class: `arc ${colour} is-${change ?? "common"}`, role: "button", tabindex: -1, onclick },
    shape("title", {}, atom),
    shape("path", { class: "reach", d }),
    shape("path", { class: "shaft", d }),
    shape("path", {
      class: "head",
      d: "M0,0 L-7,-3 L-7,3 Z",
      transform: `translate(${end.x},${end.y}) rotate(${angle})`,
    }),
  );
}

/** Where the line from a node's centre towards a point has left its box. */
function border({ x, y, halfWidth }, towards) {
  const [dx, dy] = [towards.x - x, towards.y - y];
  const share = Math.min((halfWidth + 3) / Math.abs(dx), (HALF_HEIGHT + 3) / Math.abs(dy), 0.9);
  return { x: x + dx * share, y: y + dy * share };
}
