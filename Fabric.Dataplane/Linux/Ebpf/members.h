// Lists of ports, and sending to them. Memory/Replicator.cs does the same in C#.
#pragma once
#include "entries.h"

// The verifier checks a function that is not static once, and not again for each path that calls it, so the program loads quickly.
#define ONCE __noinline

enum { BISECTIONS = 14, NOWHERE = -1 };
enum outcome { SENT, UNFIT, FAILED };

INLINE __u64 members_of(struct vlan *vlan) { return *(volatile __u64 *)&vlan->members; }

INLINE struct item *item_at(__u32 index)
{
    struct page *page = page_of(index);
    return page ? (struct item *)&page->words[index & (PAGE_WORDS - 1)] : 0;
}

// An outlet is a port and the tag that frames leave it with, which is 0 for none. A bridge's lists are in this order.
INLINE __u32 outlet_of(struct item *item) { return item->port << 16 | item->vlan; }

struct search {
    __u32 low, high, outlet;
};

static long bisect(__u32 step, struct search *s)
{
    __u32 middle = (s->low + s->high) / 2;
    struct item *item = item_at(middle);
    if (!item || middle == s->low) return 1;
    if (outlet_of(item) <= s->outlet) s->low = middle;
    else s->high = middle;
    return 0;
}

// The heap index of a list's last item up to this outlet, or else of its first; NOWHERE if it is empty.
ONCE int nearest(__u64 list, __u32 outlet)
{
    struct search s = { list, list + (list >> 32), outlet };
    if (s.low == s.high) return NOWHERE;
    bpf_loop(BISECTIONS, bisect, &s, 0);
    return s.low;
}

INLINE struct item *member_at(__u64 members, __u32 port)
{
    struct item *member = item_at(nearest(members, port << 16 | 0xFFFF));
    return member && member->port == port ? member : 0;
}

INLINE int has_outlet(__u64 list, __u32 outlet)
{
    struct item *item = list >> 32 ? item_at(nearest(list, outlet)) : 0;
    return item && outlet_of(item) == outlet;
}

INLINE enum outcome send_by_port(struct __sk_buff *skb, struct port *out, __u32 tag, __u32 size)
{
    if (!out || !out->device) return FAILED;
    if (size <= out->mtu) return transmit(skb, out->device, ETH_P_8021Q, tag) ? FAILED : SENT;
    struct card *card = row(&fabric_card, 0);
    if (card) __sync_fetch_and_add(&card->drops[TOO_BIG], 1);
    return UNFIT;
}

// An aggregate's frame leaves by the port that its MAC addresses pick, or by the next that works. So a lost member needs no process.
ONCE int send_to_member(struct __sk_buff *skb, __u32 port, __u32 tag, __u32 priority, __u32 size)
{
    struct port *out = row(&fabric_ports, port);
    __u32 count = out ? *(volatile __u16 *)&out->bundled : 0, macs[3];
    tag = tag ? tag | priority : 0;
    if (!count) return send_by_port(skb, out, tag, size);
    if (bpf_skb_load_bytes(skb, 0, macs, sizeof macs)) return FAILED;
    __u32 pick = (macs[0] ^ macs[1] ^ macs[2]) * 0x9E3779B1 >> 16;
    for (__u32 i = 0; i < MAX_BUNDLED && i < count; i++) {
        enum outcome outcome = send_by_port(skb, row(&fabric_ports, out->bundle[(pick + i) % count & (MAX_BUNDLED - 1)]), tag, size);
        if (outcome != FAILED) return outcome;
    }

    return FAILED;
}

struct walk {
    struct __sk_buff *skb;
    struct copy *copy;
    __u64 served;
    __u32 first, copies;
};

static long flood_one(__u32 index, struct walk *w)
{
    struct item *item = item_at(w->first + index);
    if (!item || outlet_of(item) == w->copy->from || has_outlet(w->served, outlet_of(item))) return 0;
    w->copies += send_to_member(w->skb, item->port, item->vlan, w->copy->priority, w->copy->size) == SENT;
    return 0;
}

// Sends to the outlets of a list that are not in another. Returns how many copies left: an outlet that is down is no failure.
INLINE __u32 flood(struct __sk_buff *skb, struct copy *copy, __u64 list, __u64 served)
{
    struct walk w = { skb, copy, served, list };
    bpf_loop(list >> 32, flood_one, &w, 0);
    return w.copies;
}
