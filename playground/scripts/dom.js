// Builds elements. A string among the children always becomes text, never markup.

export const byId = (id) => document.getElementById(id);

/** An attribute named `onclick` and the like is a listener. False and missing values and children are left out. */
export const element = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const shape = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export function replace(parent, ...children) {
  parent.replaceChildren();
  return fill(parent, {}, children);
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

const isPresent = (value) => value !== false && value !== null && value !== undefined;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (isPresent(value)) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity).filter(isPresent)) node.append(child);
  return node;
}

/** Makes the items that match `selector` one stop of the Tab key: the arrows move among them, and Enter clicks. */
export function roving(container, selector) {
  container.querySelector(selector)?.setAttribute("tabindex", 0);
  container.addEventListener("keydown", (event) => {
    const items = [...container.querySelectorAll(selector)];
    const at = items.indexOf(event.target);
    if (at < 0 || event.ctrlKey || event.metaKey || event.altKey) return;
    const moves = { ArrowUp: at - 1, ArrowLeft: at - 1, ArrowDown: at + 1, ArrowRight: at + 1, Home: 0, End: -1 };
    if (event.key in moves) {
      const next = items.at(moves[event.key] % items.length);
      items.forEach((item) => item.setAttribute("tabindex", item === next ? 0 : -1));
      next.focus();
    } else if (event.key === "Enter" || event.key === " ") {
      event.target.dispatchEvent(new MouseEvent("click"));
    } else {
      return;
    }
    event.preventDefault();
  });
  return container;
}
