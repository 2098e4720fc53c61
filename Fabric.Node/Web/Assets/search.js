// Turns what is typed into the search box into the words of a command.

/** An address, a prefix, or the first whole parts of an address, which stand for the prefix that they spell. */
function prefixOf(word) {
  const [text, length] = word.split('/');
  const isIPv6 = text.includes(':');
  if (!(isIPv6 ? /^[\da-f:]+$/i : /^\d+(\.\d+){0,3}\.?$/).test(text)) return null;

  const parts = text.split(isIPv6 ? ':' : '.').filter(part => part !== '');
  const [whole, bits] = isIPv6 ? [8, 16] : [4, 8];
  const isWhole = parts.length === whole || (text.includes('::') && (!text.endsWith('::') || length !== undefined));
  const address = isWhole ? text.replace(/\.$/, '') : isIPv6 ? `${parts.join(':')}::` : [...parts, 0, 0, 0].slice(0, whole).join('.');
  const isGroup = isIPv6 ? /^ff[\da-f]{2}:/i.test(address) : parts[0] >= 224;
  return { address, isIPv6, isGroup, length: length || (isWhole ? null : parts.length * bits) };
}

/** Null if a word is neither an address nor an interface, or if there are two of a kind. */
export function parseSearch(text) {
  const search = {};
  for (const word of text.split(/[\s,()*]+/).filter(each => each !== '')) {
    const prefix = prefixOf(word);
    const kind = prefix ? (prefix.isGroup ? 'group' : 'source') : /^[a-z-]+\d[\d/]*$/i.test(word) ? 'interface' : null;
    if (kind === null || kind in search) return null;
    search[kind] = prefix ?? word;
  }
  return search;
}

export const filterOf = ({ group, source, interface: name }) => [
  ...[group, source].filter(Boolean)
    .map(({ address, length, isIPv6 }) => (length ? `${address} ${isIPv6 ? '' : 'mask '}${length}` : address)),
  ...(name ? [`interface ${name}`] : []),
];

/** The words for `explain`; null unless the search names one group. */
export const questionOf = ({ group, source, interface: name }) =>
  (!group || group.length || source?.length ? null : [group.address, source?.address, name].filter(Boolean).join(' '));
