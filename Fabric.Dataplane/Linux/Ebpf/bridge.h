// VLANs: who is let in, learning and flooding. Memory/MemoryBridge.cs does the same in C#.
#pragma once
#include "packet.h"

enum { VLAN_BITS = 0xFFF, NO_PORT = MAX_PORTS, BISECTIONS = 13 };

INLINE int is_same_mac(__u8 *a, __u8 *b) { return !((*(__u32 *)a ^ *(__u32 *)b) | (*(__u16 *)(a + 4) ^ *(__u16 *)(b + 4))); }

// IEEE 802.1Q, 8.6.3: no bridge passes these on. The first address is left out, since this bridge runs no spanning tree.
INLINE int is_for_the_link_alone(__u8 *mac)
{
    return *(__u32 *)mac == bpf_htonl(0x0180C200) && !mac[4] && mac[5] > 0 && mac[5] <= 0xF;
}

INLINE void open_members(struct members *m, struct vlan *vlan)
{
    __u64 list = *(volatile __u64 *)&vlan->members;
    m->first = list;
    m->count = list >> 32;
    m->items = (struct item *)page_of(list);
}

INLINE struct item *member_at(struct members *m, __u32 index) { return m->items ? &m->items[(m->first + index) & (PAGE_WORDS - 1)] : 0; }

static long bisect(__u32 step, struct members *m)
{
    __u32 middle = (m->low + m->high) / 2;
    struct item *member = member_at(m, middle);
    if (!member || middle == m->low) return 1;
    if (member->port <= m->port) m->low = middle;
    else m->high = middle;
    return 0;
}

INLINE struct item *find_member(struct members *m, __u32 port)
{
    if (!m->count) return 0;

    // The verifier follows a loop until its state repeats, which it would not do from a constant.
    m->low = m->count >> 31;
    m->high = m->count;
    m->port = port;
    bpf_loop(BISECTIONS, bisect, m, 0);
    struct item *member = member_at(m, m->low);
    return member && member->port == port ? member : 0;
}

enum outcome { SENT, UNFIT, FAILED };

INLINE enum outcome send_to_member(struct packet *p, struct item *member)
{
    struct port *out = row(&fabric_ports, member->port);
    if (!out || !out->device) return FAILED;
    if (p->members.size > out->mtu) {
        drop(p, TOO_BIG);
        return UNFIT;
    }

    return transmit(p, out->device, ETH_P_8021Q, member->vlan ? member->vlan | p->members.priority : 0) ? FAILED : SENT;
}

static long flood_one(__u32 index, struct packet *p)
{
    struct item *member = member_at(&p->members, index);
    if (member && member->port != p->members.port && send_to_member(p, member) == SENT) p->members.copies++;
    return 0;
}

// Returns how many copies left. A member that is down is no failure.
INLINE __u32 flood(struct packet *p, __u32 except)
{
    p->members.port = except;
    p->members.copies = p->members.count >> 31;
    bpf_loop(p->members.count, flood_one, p, 0);
    return p->members.copies;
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
    p->members.priority = tag & ~VLAN_BITS;
    return bpf_skb_vlan_pop(p->skb) ? 0 : tag & VLAN_BITS ?: p->in->pvid;
}

// Whether the port may send this frame in the VLAN whose members are open. If so its source is learned.
INLINE int admit(struct packet *p, __u32 vlan)
{
    __u16 *source = (__u16 *)p->original.source;
    if (p->original.source[0] & 1 || !(source[0] | source[1] | source[2])) drop(p, MALFORMED);
    else if (!find_member(&p->members, p->in_row)) drop(p, NOT_IN_VLAN);
    else {
        learn(p, vlan);
        return 1;
    }

    return 0;
}

// Sends a frame to the port where its destination was last seen, and to all if there is none or it fails.
INLINE void switch_frame(struct packet *p, __u32 vlan)
{
    // A packet that the kernel has yet to segment is made of pieces that came in singly.
    p->members.size = p->skb->gso_size ? 0 : p->skb->len - ETH_HLEN;
    struct station_key key = station_key(vlan, p->original.destination);
    struct station *known = key.mac[0] & 1 ? 0 : bpf_map_lookup_elem(&fabric_macs, &key);
    __s64 aging = p->card->mac_aging;
    __u32 *port = known && (!aging || (__s64)(bpf_ktime_get_ns() - known->seen) < aging) ? row(&fabric_devices, known->device) : 0;
    struct item *member = port ? find_member(&p->members, *port) : 0;
    if (member) {
        if (member->port == p->in_row || send_to_member(p, member) != FAILED) return;
        bpf_map_delete_elem(&fabric_macs, &key);
    }

    flood(p, p->in_row);
}
