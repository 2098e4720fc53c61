import { drawMap } from './map.js';
import { badge, brief, byId, cardName, cell, channel, count, html, load } from './page.js';

const lab = await load('api/lab');
const [groups, slider, play] = ['group', 'time', 'play'].map(byId);
const nothing = { group: 'none', sent: {}, joined: {}, entries: {} };
let [group, now, chosen, player] = [lab.groups[0] ?? nothing, 0, null, null];

const seconds = ms => `${(ms / 1000).toFixed(1)} s`;
const valueOf = (track, at = now) => track?.findLast(moment => moment.atMs <= at)?.value;

/** A name is the lab's own, and may be that of something which every object has. */
const trackOf = (tracks, name) => (Object.hasOwn(tracks, name) ? tracks[name] : undefined);
const entriesOf = name => valueOf(trackOf(group.entries, name)) ?? [];
const hasJoined = name => valueOf(trackOf(group.joined, name)) === true;
const sentBy = ends => ends.map(end => valueOf(group.sent[end.place])).filter(Boolean);
const total = (ends, kind) => sentBy(ends).reduce((sum, sent) => sum + sent[kind], 0);
const isUp = end => (valueOf(end.state) ?? 'up') === 'up';

/** The ends of each link that a node is on: its own, and the others. */
const linksOf = name => lab.links.flatMap((link, number) => {
  const ends = link.map((end, at) => ({ ...end, place: `${number}.${at}` }));
  return ends.filter(end => end.node === name).map(own => ({ own, others: ends.filter(end => end !== own && isUp(end) && isUp(own)) }));
});

const forwardsBy = end => entriesOf(end.node).some(entry => entry.outgoing.includes(end.port));
const waitsAt = end => (end.port
  ? entriesOf(end.node).some(entry => entry.incoming === end.port && entry.outgoing.length > 0)
  : hasJoined(end.node));

function lookOfWire({ near, far, ends }) {
  const broken = [near, far].find(end => end && !isUp(end));
  if (broken) return { kind: 'broken', text: valueOf(broken.state) };

  const others = ends.filter(end => end !== near && isUp(end));
  const said = [...new Set(sentBy(far ? ends : [near]).flatMap(sent => sent.messages))].map(word => word.replace('pim-', '')).join(', ');
  for (const kind of ['data', 'registers']) {
    const [out, back] = [total([near], kind), total(others, kind)];
    const rate = out && back ? `${count(out)} ⇄ ${count(back)}` : count(out || back);
    if (out + back > 0) return { kind, isForward: out >= back, text: said ? `${rate} · ${said}` : rate };
  }

  // Between two devices one end's entry is enough, since the other may be a switch's or a Vlan-interface's.
  const isTrunk = Boolean(near.port && far?.port);
  if (forwardsBy(near) || (isTrunk && waitsAt(far))) return { kind: 'joined', isForward: true, text: said };
  const isFed = others.some(forwardsBy) ? far || waitsAt(near) : isTrunk && waitsAt(near);
  if (isFed) return { kind: 'joined', isForward: false, text: said };
  return { kind: '', text: said };
}

function lookOfNode(node) {
  const links = linksOf(node.name);
  const [sends, gets] = [total(links.map(link => link.own), 'data') > 0, total(links.flatMap(link => link.others), 'data') > 0];
  const styles = node === chosen ? ['chosen'] : [];
  if (node.isHost) {
    const isMember = hasJoined(node.name);
    const text = sends ? 'sends' : !isMember ? '' : gets ? 'receives' : 'joined, no data';
    return { styles: [...styles, sends || (isMember && gets) ? 'lit' : isMember ? 'waiting' : ''], text };
  }

  const faults = (valueOf(node.cards) ?? []).filter(card => card.state === 'down');
  const text = faults.length > 1 ? `${faults.length} cards down`
    : faults.map(card => `${cardName(card).replace('Line card', 'Slot')} down`).join('');
  return { styles: [...styles, sends ? 'lit' : entriesOf(node.name).length > 0 ? 'waiting' : '', text ? 'hurt' : ''], text };
}

function detailsOf(node) {
  if (!node) return [html('span', { class: 'soft' }, 'Choose a device to see its cards and entries at this moment.')];
  const title = (...more) => html('div', { class: 'bar' }, html('h2', {}, node.name), ...more);
  const membership = `has ${hasJoined(node.name) ? '' : 'not '}joined ${group.group}`;
  if (node.isHost) return [title(html('code', {}, node.addresses.join('  ')), membership)];

  const cards = (valueOf(node.cards) ?? []).map(card => html('span', { class: `badge ${card.state}` }, `${cardName(card)} ${card.state}`));
  const rows = entriesOf(node.name).map(entry => html('tr', {},
    cell(channel(entry.source, group.group) + (entry.vpn ? ` in ${entry.vpn}` : '')), cell(entry.protocol),
    cell(brief(entry.incoming) ?? 'none', entry.incoming ? '' : 'bad'), cell(entry.neighbor),
    cell(entry.outgoing.map(brief).join(' ') || null, 'list')));
  const heads = ['Entry', 'Mode', 'Incoming', 'Neighbor', 'Outgoing'].map(text => html('th', {}, text));
  return [title(cards), rows.length === 0
    ? html('p', { class: 'soft' }, `It has no routing entry for ${group.group}.`)
    : html('div', { class: 'scroll' }, html('table', {}, html('tr', {}, heads), rows))];
}

function show(at, step = lab.steps.findLastIndex(each => each.atMs !== null && each.atMs < at)) {
  now = slider.value = Math.max(0, Math.min(at, lab.durationMs));
  byId('clock').textContent = `${seconds(now)} of ${seconds(lab.durationMs)}`;
  paint(lookOfWire, lookOfNode);
  byId('details').replaceChildren(...detailsOf(chosen));

  const list = byId('steps');
  list.querySelector('.current')?.classList.remove('current');
  const button = list.children[step]?.firstChild;
  button?.classList.add('current');
  const offset = button?.offsetTop - list.scrollTop;
  if (offset < 0 || offset > list.clientHeight - button?.offsetHeight) list.scrollTop = button.offsetTop - list.clientHeight / 2;
}

/** The moments at which anything of this group changes. */
const changes = () => [...new Set([group.sent, group.joined, group.entries]
  .flatMap(tracks => Object.values(tracks).flat()).map(moment => moment.atMs))].sort((a, b) => a - b);

/** A failed run opens at its end, and any other in the middle of the longest time for which the group reached most hosts. */
function bestMoment() {
  if (lab.failure) return lab.durationMs;
  const hosts = lab.nodes.filter(node => node.isHost).map(node => ({ node, others: linksOf(node.name).flatMap(link => link.others) }));
  const spans = changes().slice(0, 2000).map((at, index, all) => {
    const reached = hosts.filter(({ node, others }) =>
      valueOf(trackOf(group.joined, node.name), at) && others.some(end => valueOf(group.sent[end.place], at)?.data > 0));
    return { at, length: (all[index + 1] ?? lab.durationMs) - at, reached: reached.length };
  });
  const [best] = spans.sort((a, b) => b.reached - a.reached || b.length - a.length);
  return best ? best.at + best.length / 2 : 0;
}

/** A step is shown as it left things: when the next one began, or at the first sample after a step that took no time. */
function afterStep(index) {
  const [began, ended] = [lab.steps[index].atMs, lab.steps[index + 1]?.atMs ?? lab.durationMs];
  return Math.max(ended, began + 500);
}

function pause() {
  clearInterval(player);
  [player, play.textContent] = [null, 'Play'];
}

function startPlaying() {
  // A short lab plays in real time, and a long one in half a minute.
  const stride = Math.max(50, lab.durationMs / 600);
  if (now >= lab.durationMs) show(0);
  play.textContent = 'Pause';
  player = setInterval(() => (now < lab.durationMs ? show(now + stride) : pause()), 50);
}

document.title = `${lab.name} – Fabric`;
byId('name').textContent = lab.name;
if (lab.failure) badge(byId('result'), 'bad', lab.failure.step ? `step ${lab.failure.step} failed` : 'did not start');
else badge(byId('result'), 'good', 'passed');
byId('summary').textContent = lab.hasMoreGroups ? `Only ${lab.groups.length} of its groups were recorded.` : '';
groups.append(...(lab.groups.length > 0 ? lab.groups : [nothing]).map(each => html('option', {}, each.group)));
slider.max = lab.durationMs;

byId('steps').append(...lab.steps.map((step, index) => html('li', {}, html('button', {
  class: index + 1 === lab.failure?.step ? 'bad' : '',
  title: `Line ${step.line}: ${step.text}`,
  ...(step.atMs === null && { disabled: '' }),
  click() {
    pause();
    show(afterStep(index), index);
  },
}, html('span', { class: 'soft' }, step.atMs === null ? '' : seconds(step.atMs)), html('span', { class: 'text' }, step.text)))));

if (lab.failure) {
  const { step, expected, found, why } = lab.failure;
  byId('failure').hidden = false;
  byId('failure').append(
    html('h2', { class: 'bad' }, step ? `Step ${step} failed, at line ${lab.steps[step - 1].line}` : 'The lab did not start'),
    html('pre', {}, `expected: ${expected}\nfound:    ${found}${why ? `\n\n${why}` : ''}`.split(/^(  STOP .*|The cause is .*)$/m)
      .map((part, at) => (at % 2 === 1 ? html('b', { class: 'bad' }, part) : part))));
  byId('summary').prepend(why ? `${why.split('\n').at(-1)} ` : '');
  group = lab.groups.find(each => lab.steps[step - 1]?.text.toUpperCase().split(/[\s,{}"]+/).includes(each.group)) ?? group;
  groups.value = group.group;
}

const sender = lab.nodes.findIndex(node => node.isHost
  && linksOf(node.name).some(({ own }) => group.sent[own.place]?.some(moment => moment.value.data > 0)));
const paint = drawMap(byId('map'), lab, Math.max(sender, 0), node => {
  chosen = node;
  show(now);
});

groups.addEventListener('change', () => {
  group = lab.groups[groups.selectedIndex];
  show(player || Object.values(group.sent).some(track => valueOf(track)?.data > 0) ? now : bestMoment());
});
slider.addEventListener('input', () => {
  pause();
  show(slider.valueAsNumber);
});
slider.addEventListener('keydown', event => {
  // The arrow keys go from one change to the next.
  const all = changes();
  const to = { ArrowRight: all.find(at => at > now) ?? lab.durationMs, ArrowLeft: all.findLast(at => at < now) ?? 0 }[event.key];
  if (to === undefined) return;
  event.preventDefault();
  pause();
  show(to);
});
play.addEventListener('click', () => (player ? pause() : startPlaying()));
show(bestMoment());
