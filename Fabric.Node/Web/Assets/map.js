// Draws a lab's network once, and gives a function that paints one moment on it.
import { layOut } from './layout.js';
import { svg } from './page.js';

const [unitX, unitY, height, spread, longestName] = [230, 150, 42, 30, 18];

const labelOf = name => (name.length > longestName ? `${name.slice(0, longestName - 1)}…` : name);

/** A link of two ends is one wire. A longer one has a point of its own, and a wire to that from each end. */
function wiresOf(lab, points) {
  const indexOf = end => lab.nodes.findIndex(node => node.name === end.node);
  return lab.links.flatMap((link, number) => {
    const ends = link.map((end, at) => ({ ...end, place: `${number}.${at}`, point: indexOf(end) }));
    if (ends.length === 2) return [{ ends, from: ends[0].point, to: ends[1].point, near: ends[0], far: ends[1] }];
    const hub = points.push({ width: 12, height: 12 }) - 1;
    return ends.map(end => ({ ends, from: end.point, to: hub, near: end }));
  });
}

function drawWire(wire, points, wires) {
  const [a, b] = [points[wire.from], points[wire.to]];
  const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const [dx, dy] = [(b.x - a.x) / length, (b.y - a.y) / length];
  const twins = wires.filter(other => [other.from, other.to].sort().join() === [wire.from, wire.to].sort().join());
  const shift = (twins.indexOf(wire) - (twins.length - 1) / 2) * spread * (wire.from < wire.to ? 1 : -1);
  const at = (along, aside = 0) => ({ x: a.x + dx * along - dy * (shift + aside), y: a.y + dy * along + dx * (shift + aside) });

  // How far a line runs inside a box, and how far a label must be from a line of this slope.
  const inside = box => Math.min(box.width / 2 / Math.abs(dx), box.height / 2 / Math.abs(dy));
  const [start, end] = [inside(a), length - inside(b)];
  const clearance = (11 + 20 * Math.abs(dy)) * (dx > 0 ? -1 : 1);
  const margin = 15 + 12 * Math.abs(dx) + 24 * Math.abs(dx * dy);
  const port = (own, along) => (own?.brief ? svg('text', { class: 'port', ...at(along, -clearance * 0.85) }, own.brief) : null);

  const middle = at((start + end) / 2);
  const arrow = svg('path', { d: 'M-7 -7L8 0L-7 7z' });
  const rate = svg('text', { class: 'rate', ...at((start + end) / 2, clearance * 1.3) });
  const line = svg('line', { x1: at(0).x, y1: at(0).y, x2: at(length).x, y2: at(length).y });
  const name = wire.ends.map(each => each.node + (each.brief ? `:${each.brief}` : '')).join(' – ');
  const shape = svg('g', { 'data-wire': `${wire.near.node} ${wire.far?.node ?? 'segment'}` },
    svg('title', {}, name), line, arrow, port(wire.near, start + margin), port(wire.far, end - margin), rate);
  return {
    shape,
    paint({ kind, isForward, text }) {
      shape.setAttribute('class', `wire ${kind}`);
      arrow.setAttribute('visibility', isForward === undefined ? 'hidden' : 'visible');
      const angle = Math.atan2(dy, dx) * 180 / Math.PI + (isForward ? 0 : 180);
      arrow.setAttribute('transform', `translate(${middle.x} ${middle.y}) rotate(${angle})`);
      rate.textContent = text;
    },
  };
}

function drawNode(node, point, choose) {
  const [name, note] = [svg('text', { class: 'name' }, labelOf(node.name)), svg('text', { class: 'note', y: 9 })];
  const shape = svg('g', {
    'transform': `translate(${point.x} ${point.y})`, 'tabindex': 0, 'role': 'button', 'data-node': node.name,
    'click': () => choose(node), 'keydown': event => event.key === 'Enter' && choose(node),
  }, svg('title', {}, node.name),
  svg('rect', { x: -point.width / 2, y: -height / 2, width: point.width, height, rx: node.isHost ? height / 2 : 5 }), name, note);
  return {
    shape,
    paint({ styles, text }) {
      shape.setAttribute('class', ['node', node.isHost ? 'host' : 'device', ...styles].join(' '));
      name.setAttribute('y', text ? -7 : 0);
      note.textContent = text;
    },
  };
}

export function drawMap(canvas, lab, root, choose) {
  const points = lab.nodes.map(node => ({ width: Math.max(104, labelOf(node.name).length * 8.5 + 22), height }));
  const wires = wiresOf(lab, points);
  for (const [at, { x, y }] of layOut(points.length, wires.map(wire => [wire.from, wire.to]), root).entries()) {
    Object.assign(points[at], { x: x * unitX, y: y * unitY });
  }

  // A small network is not blown up to fill the canvas.
  const [[left, width], [top, tall]] = [['x', 150, 760], ['y', 80, 180]].map(([axis, margin, least]) => {
    const [low, high] = [Math.min, Math.max].map(pick => pick(0, ...points.map(point => point[axis])));
    const size = Math.max(high - low + margin, least);
    return [(low + high - size) / 2, size];
  });
  canvas.setAttribute('viewBox', `${left} ${top} ${width} ${tall}`);

  const lines = wires.map(wire => drawWire(wire, points, wires));
  const boxes = lab.nodes.map((node, at) => drawNode(node, points[at], choose));
  const hubs = points.slice(lab.nodes.length).map(point => svg('circle', { class: 'segment', cx: point.x, cy: point.y, r: 6 }));
  canvas.replaceChildren(...lines.map(line => line.shape), ...hubs, ...boxes.map(box => box.shape));
  return (lookOfWire, lookOfNode) => {
    lines.forEach((line, at) => line.paint(lookOfWire(wires[at])));
    boxes.forEach((box, at) => box.paint(lookOfNode(lab.nodes[at])));
  };
}
