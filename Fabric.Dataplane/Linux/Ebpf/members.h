// Lists of ports, and sending to them. Memory/Replicator.cs does the same in C#.
#pragma once
#include "errands.h"

enum { BISECTIONS = 14, NOWHERE = -1, ANY_TAG = 0xFFFF, VNI_IS_VALID = 1 << 27 };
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

// A port is in a VLAN once, whatever its tag, and in a VSI once for each of its circuits.
INLINE struct item *member_at(__u64 members, __u32 port, __u32 tag)
{
    struct item *member = item_at(nearest(members, port << 16 | tag));
    return member && member->port == port && (tag == ANY_TAG || member->vlan == tag) ? member : 0;
}

INLINE int has_outlet(__u64 list, __u32 outlet)
{
    struct item *item = list >> 32 ? item_at(nearest(list, outlet)) : 0;
    return item && outlet_of(item) == outlet;
}

INLINE int is_tunnel(struct port *port) { return port->name >> KIND_SHIFT == KIND_TUNNEL; }

// The word that a frame has on a VXLAN tunnel's device, in either direction.
INLINE __u32 label_of(__u32 vni) { return VNI_IS_VALID | vni; }

INLINE __u16 hash_of_macs(__u32 *macs) { return (macs[0] ^ macs[1] ^ macs[2]) * 0x9E3779B1 >> 16; }

INLINE int fits(struct port *out, struct copy *copy)
{
    if (copy->size <= out->mtu) return 1;
    struct card *card = row(&fabric_card, 0);
    if (card) __sync_fetch_and_add(&card->drops[TOO_BIG], 1);
    return 0;
}

INLINE enum outcome send_by_port(struct __sk_buff *skb, struct port *out, __u32 tag, struct copy *copy)
{
    if (!out || !out->device) return FAILED;
    return !fits(out, copy) ? UNFIT : transmit(skb, out->device, ETH_P_8021Q, tag) ? FAILED : SENT;
}

// Split horizon: every site has a tunnel to every other, so none passes a frame from one tunnel to the next.
INLINE enum outcome send_by_tunnel(struct __sk_buff *skb, struct port *out, struct copy *copy)
{
    if (copy->is_from_tunnel || (out->device && !fits(out, copy))) return UNFIT;
    if (!out->device || push_word(skb, label_of(copy->vni))) return FAILED;
    long failed = bpf_clone_redirect(skb, out->device, 0);
    pop_word(skb);
    return failed ? FAILED : SENT;
}

// An aggregate's frame leaves by the port that its MAC addresses pick, or by the next that works. So a lost member needs no process.
ONCE int send_to_member(struct __sk_buff *skb, __u32 port, __u32 tag, struct copy *copy)
{
    struct port *out = row(&fabric_ports, port);
    if (!out || !copy) return FAILED;
    if (is_tunnel(out)) return send_by_tunnel(skb, out, copy);
    __u32 count = *(volatile __u16 *)&out->bundled, macs[3];
    tag = tag ? tag | copy->priority : 0;
    if (!count && is_far(out->device) && copy->size <= out->mtu && gather(copy, SEND_BRIDGED, out->device, tag)) return SENT;
    if (!count) return send_by_port(skb, out, tag, copy);
    if (bpf_skb_load_bytes(skb, 0, macs, sizeof macs)) return FAILED;
    __u32 pick = hash_of_macs(macs);
    for (__u32 i = 0; i < MAX_BUNDLED && i < count; i++) {
        enum outcome outcome = send_by_port(skb, row(&fabric_ports, out->bundle[(pick + i) % count & (MAX_BUNDLED - 1)]), tag, copy);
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
    w->copies += send_to_member(w->skb, item->port, item->vlan, w->copy) == SENT;
    return 0;
}

// Sends to the outlets of a list that are not in another. Returns how many copies left: an outlet that is down is no failure.
INLINE __u32 flood(struct __sk_buff *skb, struct copy *copy, __u64 list, __u64 served)
{
    struct walk w = { skb, copy, served, list };
    bpf_loop(list >> 32, flood_one, &w, 0);
    return w.copies;
}
