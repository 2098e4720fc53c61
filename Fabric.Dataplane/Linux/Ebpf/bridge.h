// VLANs: who is let in, learning and flooding. Memory/MemoryBridge.cs does the same in C#.
#pragma once
#include "packet.h"

// The verifier checks a function that is not static once, and not again for each path that calls it, so the program loads quickly.
#define ONCE __noinline

enum { VLAN_BITS = 0xFFF, NOT_A_MEMBER = -1, NO_PORT = MAX_PORTS, BISECTIONS = 13 };

INLINE int is_same_mac(__u8 *a, __u8 *b) { return !((*(__u32 *)a ^ *(__u32 *)b) | (*(__u16 *)(a + 4) ^ *(__u16 *)(b + 4))); }

// IEEE 802.1Q, 8.6.3: no bridge passes these on. The first address is left out, since this bridge runs no spanning tree.
INLINE int is_for_the_link_alone(__u8 *mac)
{
    return *(__u32 *)mac == bpf_htonl(0x0180C200) && !mac[4] && mac[5] > 0 && mac[5] <= 0xF;
}

INLINE __u64 members_of(struct vlan *vlan) { return *(volatile __u64 *)&vlan->members; }

INLINE struct item *item_at(__u32 index)
{
    struct page *page = page_of(index);
    return page ? (struct item *)&page->words[index & (PAGE_WORDS - 1)] : 0;
}

struct search {
    __u32 low, high, port;
};

static long bisect(__u32 step, struct search *s)
{
    __u32 middle = (s->low + s->high) / 2;
    struct item *member = item_at(middle);
    if (!member || middle == s->low) return 1;
    if (member->port <= s->port) s->low = middle;
    else s->high = middle;
    return 0;
}

// The tag that a port's frames leave with, which is 0 for none; or NOT_A_MEMBER.
ONCE int tag_of(__u64 members, __u32 port)
{
    struct search s = { members, members + (members >> 32), port };
    if (s.low == s.high) return NOT_A_MEMBER;
    bpf_loop(BISECTIONS, bisect, &s, 0);
    struct item *member = item_at(s.low);
    return member && member->port == port ? member->vlan : NOT_A_MEMBER;
}

enum outcome { SENT, UNFIT, FAILED };

ONCE int send_to_member(struct __sk_buff *skb, __u32 port, __u32 tag, __u32 priority, __u32 size)
{
    struct port *out = row(&fabric_ports, port);
    if (!out || !out->device) return FAILED;
    if (size <= out->mtu) return transmit(skb, out->device, ETH_P_8021Q, tag ? tag | priority : 0) ? FAILED : SENT;
    struct card *card = row(&fabric_card, 0);
    if (card) __sync_fetch_and_add(&card->drops[TOO_BIG], 1);
    return UNFIT;
}

struct walk {
    struct __sk_buff *skb;
    __u32 first, except, priority, size, copies;
};

static long flood_one(__u32 index, struct walk *w)
{
    struct item *member = item_at(w->first + index);
    if (member && member->port != w->except) w->copies += send_to_member(w->skb, member->port, member->vlan, w->priority, w->size) == SENT;
    return 0;
}

// Returns how many copies left. A member that is down is no failure.
ONCE int flood(struct __sk_buff *skb, __u64 members, __u32 except, __u32 priority, __u32 size)
{
    struct walk w = { skb, members, except, priority, size };
    bpf_loop(members >> 32, flood_one, &w, 0);
    return w.copies;
}

INLINE struct station_key station_key(__u32 vlan, __u8 *mac)
{
    struct station_key key = { .vlan = vlan };
    __builtin_memcpy(key.mac, mac, ETH_ALEN);
    return key;
}

INLINE void learn(struct packet *p, __u32 vlan)
{
    struct station_key key = station_key(vlan, p->original.source);
    struct station here = { p->in->name, p->in->device, bpf_ktime_get_ns() };
    struct station *known = bpf_map_lookup_elem(&fabric_macs, &key);
    if (known) *known = here;
    else bpf_map_update_elem(&fabric_macs, &key, &here, BPF_NOEXIST);
}

// Takes off the tag of a frame that came in by a port, and returns its VLAN.
INLINE __u32 untag(struct packet *p)
{
    if (!p->skb->vlan_present || p->skb->vlan_proto != bpf_htons(ETH_P_8021Q)) return p->in->pvid;
    __u32 tag = p->skb->vlan_tci;
    p->priority = tag & ~VLAN_BITS;
    return bpf_skb_vlan_pop(p->skb) ? 0 : tag & VLAN_BITS ?: p->in->pvid;
}

// Whether the port may send this frame in that VLAN. If so its source is learned.
INLINE int admit(struct packet *p, __u32 vlan, __u64 members)
{
    __u16 *source = (__u16 *)p->original.source;
    if (p->original.source[0] & 1 || !(source[0] | source[1] | source[2])) drop(p, MALFORMED);
    else if (tag_of(members, p->in_row) == NOT_A_MEMBER) drop(p, NOT_IN_VLAN);
    else {
        learn(p, vlan);
        return 1;
    }

    return 0;
}

// Sends a frame to the port where its destination was last seen, and to all if there is none or it fails.
INLINE void switch_frame(struct packet *p, __u32 vlan, __u64 members)
{
    // A packet that the kernel has yet to segment is made of pieces that came in singly.
    __u32 size = p->skb->gso_size ? 0 : p->skb->len - ETH_HLEN;
    struct station_key key = station_key(vlan, p->original.destination);
    struct station *known = key.mac[0] & 1 ? 0 : bpf_map_lookup_elem(&fabric_macs, &key);
    __s64 aging = p->card->mac_aging;
    __u32 *found = known && (!aging || (__s64)(bpf_ktime_get_ns() - known->seen) < aging) ? row(&fabric_devices, known->device) : 0;
    __u32 port = found ? *found : NO_PORT;
    int tag = found ? tag_of(members, port) : NOT_A_MEMBER;
    if (tag != NOT_A_MEMBER) {
        if (port == p->in_row || send_to_member(p->skb, port, tag, p->priority, size) != FAILED) return;
        bpf_map_delete_elem(&fabric_macs, &key);
    }

    flood(p->skb, members, p->in_row, p->priority, size);
}
