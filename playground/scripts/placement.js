// Places the nodes of a graph by stress majorisation: distances in the plane approach the lengths of shortest paths.
// The same graph always gets the same picture.

const ROUNDS = 150;

/** Gives `{x, y}` for each of `count` nodes, in units of one edge. An edge is a pair of indices. */
export function place(count, edges) {
  const distances = pathLengths(count, edges);
  // A sunflower's spiral has no symmetry for the rounds to get stuck in.
  const points = distances.map((_, at) => ({
    x: Math.sqrt(at) * Math.cos(2.4 * at),
    y: Math.sqrt(at) * Math.sin(2.4 * at),
  }));
  for (let round = 0; round < ROUNDS && count > 1; round += 1) {
    // Far pairs count at first, which untangles the picture; near ones settle it.
    const exponent = round < ROUNDS / 3 ? 0 : -2;
    points.forEach((point, at) => Object.assign(point, pulled(point, points, distances[at], exponent)));
  }
  return laidFlat(points);
}

function pulled(point, points, distances, exponent) {
  let [x, y, total] = [0, 0, 0];
  points.forEach((other, at) => {
    if (other === point) return;
    const weight = distances[at] ** exponent;
    const stretch = distances[at] / (Math.hypot(point.x - other.x, point.y - other.y) || 1);
    x += weight * (other.x + stretch * (point.x - other.x));
    y += weight * (other.y + stretch * (point.y - other.y));
    total += weight;
  });
  return { x: x / total, y: y / total };
}

/** Nodes without a path between them are kept a little further apart than any with one. */
function pathLengths(count, edges) {
  const neighbours = Array.from({ length: count }, () => new Set());
  for (const [from, to] of edges) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  const reached = neighbours.map((_, start) => {
    const lengths = new Map([[start, 0]]);
    for (const [node, length] of lengths) {
      for (const next of neighbours[node]) if (!lengths.has(next)) lengths.set(next, length + 1);
    }
    return lengths;
  });
  const longest = Math.max(...reached.map((lengths) => Math.max(...lengths.values())));
  const apart = Math.max(longest * 0.75, Math.sqrt(count) * 0.7) + 0.2;
  return reached.map((lengths) => neighbours.map((_, node) => lengths.get(node) ?? apart));
}

/** Turns the longest axis to the horizontal. */
function laidFlat(points) {
  const mean = (value) => points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const [x0, y0] = [mean(({ x }) => x), mean(({ y }) => y)];
  const angle =
    Math.atan2(
      2 * mean(({ x, y }) => (x - x0) * (y - y0)),
      mean(({ x, y }) => (x - x0) ** 2 - (y - y0) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}
