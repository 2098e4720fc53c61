// What both pages share. Text reaches the document only as text nodes, never as markup.

export const byId = id => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(child => child !== null));
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const cell = (content, style = '') => html('td', { class: style }, content ?? '–');

/** Throws the server's reason, with its status. An error without a status means that nothing answered. */
export async function load(path) {
  const response = await fetch(path);
  if (response.ok) return response.json();
  throw Object.assign(new Error((await response.text()).replace(/^[\s^%]+/, '').trim()), { status: response.status });
}

export function badge(node, style, text) {
  node.className = `badge ${style}`;
  node.textContent = text;
}

export const count = number => number.toLocaleString('en');

export const isAny = address => address === '0.0.0.0' || address === '::';

export const channel = (source, group) => `(${isAny(source) ? '*' : source}, ${group})`;

const shortNames = {
  'GigabitEthernet': 'GE', 'Ten-GigabitEthernet': 'XGE', 'Twenty-FiveGigE': 'WGE', 'FortyGigE': 'FGE', 'HundredGigE': 'HGE',
  'Bridge-Aggregation': 'BAGG', 'Vlan-interface': 'Vlan', 'Register-Tunnel': 'Reg',
};

export const brief = name => name?.replace(/^\D+/, kind => shortNames[kind] ?? kind);

export const cardName = card => `${card.role === 'mpu' ? 'MPU' : 'Line card'} ${card.slot}`;

export function clock(seconds) {
  const two = number => `${Math.floor(number)}`.padStart(2, '0');
  return seconds >= 86400
    ? `${Math.floor(seconds / 86400)}d:${two(seconds / 3600 % 24)}h`
    : `${two(seconds / 3600)}:${two(seconds / 60 % 60)}:${two(seconds % 60)}`;
}
