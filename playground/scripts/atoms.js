// Takes printed atoms apart, and groups them by predicate.

export const order = new Intl.Collator("en", { numeric: true }).compare;

const SELF_EVIDENT = /^(xsd:(integer|decimal|float|double|date|dateTime|time|duration)|owl:rational)$/;

/** A term as people write it: `19.99` or `"chat"@fr` in place of each `literal(...)`. */
export function written(term) {
  const stringOrLiteral = /"(?:[^"\\]|\\.)*"|(?<![\w'])literal\(("(?:[^"\\]|\\.)*"),"(@[^"]+|\w+:\w+)"\)/gs;
  return term.replace(stringOrLiteral, (whole, text, tag) => {
    if (!tag) return whole;
    if (SELF_EVIDENT.test(tag)) return text.slice(1, -1);
    return tag.startsWith("@") ? text + tag : `${text}^^${tag}`;
  });
}

/** `{name, terms}`; the name is empty for a proposition, and for a shown term that is no atom. */
export function parse(text) {
  const [, name, inside] = text.match(/^(-?_*[a-z][\w']*)\((.+)\)$/s) ?? [];
  if (!name) return { name: "", terms: [text] };
  const terms = [""];
  let depth = 0;
  for (const [token] of inside.matchAll(/"(?:[^"\\]|\\.)*"|[(),]|[^"(),]+/gs)) {
    depth += (token === "(") - (token === ")");
    if (token === "," && depth === 0) terms.push("");
    else terms[terms.length - 1] += token;
  }
  return { name, terms };
}

/**
 * Sorts rows `{atom, ...}` into `{title, arity, rows}`, and gives each its `terms`.
 * In an encoding's answers, the expression of `holds("EXPRESSION",...)` is the predicate.
 */
export function byPredicate(rows, isEncoding) {
  const groups = new Map();
  for (const row of rows) {
    const { name, terms } = parse(row.atom);
    let title = name ? `${name}/${terms.length}` : "";
    if (isEncoding && name === "holds" && terms.length > 1 && terms[0].startsWith('"')) {
      title = terms.shift().slice(1, -1).replace(/\\(.)/g, "$1");
    }
    const key = `${title} ${terms.length}`;
    if (!groups.has(key)) groups.set(key, { title, arity: terms.length, rows: [] });
    groups.get(key).rows.push({ ...row, terms: terms.map(written) });
  }
  for (const group of groups.values()) group.rows.sort((one, other) => order(written(one.atom), written(other.atom)));
  return [...groups.values()].sort((one, other) => order(one.title, other.title));
}
