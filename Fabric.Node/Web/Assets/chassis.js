import { badge, brief, byId, cardName, cell, channel, clock, count, html, isAny, load } from './page.js';
import { filterOf, parseSearch, questionOf } from './search.js';

const [search, family, instance] = ['search', 'family', 'instance'].map(byId);
const mostShown = { outgoing: 6, neighbors: 200 };

// The last entry of each page before this one, and the answer before this one, against which rates are worked out.
let pages = [];
let before = null;
let chosen = null;

const run = command => load(`api/cli?command=${encodeURIComponent(command)}`);
const inInstance = () => (instance.value ? ` vpn-instance ${instance.value}` : '');
const display = (protocol, rest) => `display ${family.value === 'IPv6' ? 'ipv6 ' : ''}${protocol}${inInstance()} ${rest}`;

/** Asks again and again while the page is in view. What it returns asks at once, and an answer that is then out of date is dropped. */
function poll(seconds, ask, show, fail) {
  let [turn, timer] = [0, null];
  async function again() {
    clearTimeout(timer);
    const mine = ++turn;
    try {
      const answer = document.hidden ? undefined : await ask();
      if (mine === turn && answer !== undefined) show(answer);
    } catch (error) {
      if (mine === turn) fail(error);
    }
    if (mine === turn) timer = setTimeout(again, seconds * 1000);
  }
  document.addEventListener('visibilitychange', again);
  again();
  return again;
}

/** A panel over one command. While no MPU answers, it keeps what it had, dimmed. */
function panel(id, seconds, commandOf, show, onRefusal = () => {}) {
  const [section, rows, notice] = ['', ' tbody', ' .notice'].map(part => document.querySelector(`#${id}${part}`));
  return poll(seconds, () => run(section.querySelector('.command').textContent = commandOf()), answer => {
    section.classList.remove('stale');
    notice.textContent = show(answer, rows);
  }, error => {
    const isRefusal = error.status === 400 || error.status === 403;
    section.classList.toggle('stale', !isRefusal);
    notice.textContent = isRefusal ? error.message : 'Waiting for an active MPU. What is shown is from before.';
    if (isRefusal) onRefusal(rows);
  });
}

function showCards({ cards }) {
  byId('cards').classList.remove('stale');
  byId('cards').replaceChildren(...cards.map(card => html('div', { class: `card ${card.state}` },
    html('b', {}, cardName(card)), card.state, card.pid ? html('span', { class: 'soft' }, `pid ${card.pid}`) : null)));
  const isReady = cards.every(card => ['active', 'standby', 'up'].includes(card.state));
  if (!cards.some(card => card.state === 'active')) badge(byId('health'), 'bad', 'no active MPU');
  else badge(byId('health'), isReady ? 'good' : 'warn', isReady ? 'all cards at work' : 'a card is not at work');

  // A switchover begins a new epoch.
  const active = cards.find(card => card.state === 'active')?.pid;
  if (active && active !== showCards.active && showCards.active) refreshVersion();
  showCards.active = active ?? showCards.active;
}

function showVersion([version, vpns]) {
  document.title = `${version.name} – Fabric`;
  byId('name').textContent = version.name;
  byId('version').textContent = `Fabric ${version.version} · epoch ${version.epoch}`;
  const names = ['', ...vpns.map(vpn => vpn.name)];
  if (names.join('\n') === [...instance.options].map(option => option.value).join('\n') && instance.length > 0) return;

  const kept = instance.value;
  instance.replaceChildren(...names.map(name => html('option', { value: name }, name ? `VPN ${name}` : 'Public network')));
  instance.value = names.includes(kept) ? kept : '';
  instance.hidden = vpns.length === 0;
}

function entriesCommand() {
  const wanted = parseSearch(search.value);
  if (wanted === null) {
    throw Object.assign(new Error('Search for a group, a source and an interface: each at most once, in any order.'), { status: 400 });
  }
  return display('multicast', ['entries', ...filterOf(wanted), ...pages.slice(-1).map(page => `after ${page.last}`), 'counters'].join(' '));
}

function bits(rate) {
  const [unit, name] = [[1e9, 'Gbit/s'], [1e6, 'Mbit/s'], [1e3, 'kbit/s']].find(([size]) => rate >= size) ?? [1, 'bit/s'];
  return `${(rate / unit).toFixed(unit === 1 ? 0 : 1)} ${name}`;
}

/** There is no rate until an entry has been counted twice, nor if its counters began again in between. */
function entryRow(entry, earlier, seconds) {
  const hasRate = seconds > 0 && entry.packets !== null && (earlier?.packets ?? Infinity) <= entry.packets;
  const question = isAny(entry.source) ? entry.group : `${entry.group} ${entry.source}`;
  const more = entry.outgoing.length - mostShown.outgoing;
  const style = `number ${hasRate && entry.packets > earlier.packets ? 'good' : 'soft'}`;
  return html('tr', { 'class': question === chosen ? 'chosen' : '', 'data-question': question, 'click': () => explain(question) },
    cell(html('button', { class: 'link' }, entry.group)), cell(isAny(entry.source) ? '*' : entry.source), cell(entry.protocol),
    cell(brief(entry.incoming) ?? 'none', entry.incoming ? '' : 'bad'),
    cell(entry.outgoing.slice(0, mostShown.outgoing).map(brief).join(' ') + (more > 0 ? ` and ${more} more` : '') || null, 'list'),
    cell(hasRate ? count(Math.round((entry.packets - earlier.packets) / seconds)) : null, style),
    cell(hasRate ? bits((entry.bytes - earlier.bytes) * 8 / seconds) : null, style), cell(clock(entry.uptime)));
}

function showEntries(table, rows) {
  const keyOf = entry => `${entry.group} ${entry.source}`;
  const earlier = new Map(before?.entries.map(entry => [keyOf(entry), entry]));
  const seconds = (table.countedAtMs - before?.countedAtMs) / 1000;
  const focused = rows.querySelector('tr:focus-within')?.dataset.question;
  rows.replaceChildren(...table.entries.map(entry => entryRow(entry, earlier.get(keyOf(entry)), seconds)));
  [...rows.children].find(row => row.dataset.question === focused)?.querySelector('button').focus({ preventScroll: true });
  before = table;
  byId('previous').disabled = pages.length === 0;
  byId('next').disabled = !table.hasMore;

  const first = pages.reduce((sum, page) => sum + page.size, 1);
  const of = table.matched === table.total ? count(table.total) : `${count(table.matched)} found among ${count(table.total)}`;
  return table.total === 0 ? `There are no ${family.value} entries. One appears when a host joins or a source sends.`
    : table.entries.length === 0 ? `None of the ${count(table.total)} entries matches.`
    : `${count(first)} to ${count(first + table.entries.length - 1)} of ${of}`;
}

function clearEntries(rows) {
  rows.replaceChildren();
  byId('previous').disabled = byId('next').disabled = true;
}

function showNeighbors(neighbors, rows) {
  rows.replaceChildren(...neighbors.slice(0, mostShown.neighbors)
    .map(each => html('tr', {}, cell(each.neighbor), cell(brief(each.interface)), cell(clock(each.uptime)))));
  return neighbors.length === 0 ? `There are no ${family.value} neighbors.`
    : neighbors.length > mostShown.neighbors ? `The first ${mostShown.neighbors} of ${count(neighbors.length)}.` : '';
}

function verdictOf(verdict, group) {
  const finding = (style, label, text) => html('div', { class: 'finding' }, html('b', { class: style }, label), text);
  const [style, label] = { none: ['good', 'ok'], upstream: ['warn', 'next'], flooded: ['warn', 'next'] }[verdict.cause] ?? ['bad', 'STOP'];
  const does = { none: 'leaves', flooded: 'would leave' }[verdict.cause] ?? 'does not leave';
  return html('div', { class: 'verdict' },
    html('h3', { class: style }, `${channel(verdict.source, group)} ${does} by ${brief(verdict.interface) ?? 'any interface'}`),
    verdict.passed.map(text => finding('good', 'ok', text)), finding(style, label, verdict.reason),
    verdict.remedy.length > 0 ? ['To change that, in system view:', html('pre', {}, verdict.remedy.join('\n'))] : []);
}

async function explain(question) {
  const [command, verdicts] = [`explain${inInstance()} ${question}`, byId('verdicts')];
  const shown = document.querySelector('#explanation .command');
  [chosen, shown.textContent] = [question, command];
  for (const row of document.querySelectorAll('#entries tbody tr')) row.classList.toggle('chosen', row.dataset.question === question);
  verdicts.replaceChildren(html('p', { class: 'soft' }, 'Watching the counters for a second…'));
  byId('explanation').scrollIntoView({ block: 'nearest' });

  const parts = await run(command).then(answer => [
    ...answer.verdicts.map(verdict => verdictOf(verdict, answer.group)),
    html('p', { class: 'soft' }, answer.isCutShort ? 'There are more sources or interfaces. Search for one to have it explained.' : ''),
    ...answer.history.map(change => html('p', { class: 'history' },
      html('span', { class: 'soft' }, `${clock(change.ago)} ago `),
      `${change.bridge ?? channel(change.source, answer.group)}: ${change.what}`)),
  ], error => [html('p', { class: 'bad' }, error.message)]);
  if (shown.textContent === command) verdicts.replaceChildren(...parts);
}

const refreshVersion = poll(30, () => Promise.all([run('display version'), run('display ip vpn-instance')]), showVersion, () => {
  setTimeout(() => refreshVersion(), 2000);
});
const refreshEntries = panel('entries', 2, entriesCommand, showEntries, clearEntries);
const refreshNeighbors = panel('neighbors', 5, () => display('pim', 'neighbor'), showNeighbors, rows => rows.replaceChildren());
poll(0.5, () => load('api/status'), showCards, () => {
  byId('cards').classList.add('stale');
  badge(byId('health'), 'bad', 'the page has lost its server');
});

function turnTo(next) {
  [pages, before] = [next, null];
  byId('previous').disabled = byId('next').disabled = true;
  refreshEntries();
}

function onScope() {
  turnTo([]);
  refreshNeighbors();
}

function onSearch() {
  const wanted = parseSearch(search.value) ?? {};
  const address = wanted.group ?? wanted.source;
  byId('ask').disabled = questionOf(wanted) === null;
  if (!address || address.isIPv6 === (family.value === 'IPv6')) return turnTo([]);
  family.value = address.isIPv6 ? 'IPv6' : 'IPv4';
  return onScope();
}

let typing;
search.addEventListener('input', () => {
  clearTimeout(typing);
  typing = setTimeout(onSearch, 150);
});
byId('ask').addEventListener('click', () => explain(questionOf(parseSearch(search.value))));
search.addEventListener('keydown', event => {
  const question = questionOf(parseSearch(search.value) ?? {});
  if (event.key === 'Enter' && question !== null) explain(question);
});
family.addEventListener('change', () => {
  search.value = '';
  byId('ask').disabled = true;
  onScope();
});
instance.addEventListener('change', onScope);
byId('previous').addEventListener('click', () => turnTo(pages.slice(0, -1)));
byId('next').addEventListener('click', () => {
  const { group, source } = before.entries.at(-1);
  turnTo([...pages, { last: `${group} ${source}`, size: before.entries.length }]);
});
