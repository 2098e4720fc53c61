// Places the points of a graph so that distances on the page follow distances in hops (stress majorization).

function hopsFrom(start, neighbors) {
  const hops = neighbors.map(() => Infinity);
  hops[start] = 0;
  const queue = [start];
  for (const at of queue) {
    for (const next of neighbors[at].filter(each => hops[each] === Infinity)) {
      if (hops[next] === Infinity) queue.push(next);
      hops[next] = hops[at] + 1;
    }
  }
  return hops;
}

function relax(points, hops) {
  for (const [i, point] of points.entries()) {
    let [x, y, weights] = [0, 0, 0];
    for (const [j, other] of points.entries()) {
      if (i === j) continue;
      const [weight, distance] = [hops[i][j] ** -2, Math.hypot(point.x - other.x, point.y - other.y) || 1];
      x += weight * (other.x + hops[i][j] * (point.x - other.x) / distance);
      y += weight * (other.y + hops[i][j] * (point.y - other.y) / distance);
      weights += weight;
    }
    if (weights > 0) Object.assign(point, { x: x / weights, y: y / weights });
  }
}

const sum = (items, term) => items.reduce((total, item, at) => total + term(item, at), 0);

const stressOf = (points, hops) => sum(points, (a, i) =>
  sum(points, (b, j) => (i === j ? 0 : (Math.hypot(a.x - b.x, a.y - b.y) / hops[i][j] - 1) ** 2)));

/** Turns the longest axis level, with the root on the left. */
function level(points, root) {
  const [x, y] = ['x', 'y'].map(axis => sum(points, point => point[axis]) / points.length);
  const centered = points.map(point => ({ x: point.x - x, y: point.y - y }));
  const angle = Math.atan2(2 * sum(centered, point => point.x * point.y), sum(centered, point => point.x ** 2 - point.y ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = centered.map(point => ({ x: point.x * cos + point.y * sin, y: point.y * cos - point.x * sin }));
  return turned[root].x > 0 ? turned.map(point => ({ x: -point.x, y: point.y })) : turned;
}

/** An edge is a pair of indexes, and comes out about one unit long. The same graph always gets the same places. */
export function layOut(size, edges, root) {
  if (size === 0) return [];
  const neighbors = Array.from({ length: size }, () => []);
  for (const [a, b] of edges) {
    neighbors[a].push(b);
    neighbors[b].push(a);
  }

  // Parts that no link joins keep a little apart.
  const hops = neighbors.map((_, start) => hopsFrom(start, neighbors).map(each => (each === Infinity ? 3 : each)));
  const tries = Array.from({ length: size > 60 ? 1 : 8 }, (_, attempt) => {
    const points = hops[root].map((depth, at) => ({ x: depth, y: Math.sin((at + 1) * (attempt + 1.7)) }));
    for (let round = 0; round < (size > 60 ? 150 : 1000); round++) relax(points, hops);
    return { points, stress: stressOf(points, hops) };
  });
  return level(tries.reduce((best, each) => (each.stress < best.stress - 1e-6 ? each : best)).points, root);
}
