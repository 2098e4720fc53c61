// The forwarder: runs at tcx ingress on the ports and Vlan-interfaces of a line card.
// Memory/MemoryForwarder.cs does the same in C#.
// After a change here or in a header, run build.sh and commit forwarder.o.
#include "bridge.h"

enum { TCX_CONTINUE = -1, TCX_CONSUME = 2 };

// A service tag tells the card the reason, in the priority bits, and the domain. CPUs may race on a bucket, which lets a few more pass.
INLINE void punt(struct packet *p, enum punt_class class, enum punt_reason reason)
{
    class &= 7;
    __u64 now = bpf_ktime_get_ns(), full_at = p->in->full_at[class];
    full_at = (full_at > now ? full_at : now) + p->card->limits[class].interval;
    if (full_at - now > p->card->limits[class].window) return drop(p, PUNT_LIMITED);
    p->in->full_at[class] = full_at;
    __u32 tap = reason == REASON_PROTOCOL ? p->card->protocol_tap : p->card->data_tap;
    if (!set_headers(p, 0)) transmit(p->skb, tap, ETH_P_8021AD, reason << 13 | p->domain_row);
}

// A copy to a Vlan-interface leaves by every member of its VLAN.
INLINE __u32 send_to_vlan(struct packet *p, __u32 id, __u32 size, __u32 except)
{
    struct vlan *vlan = row(&fabric_vlans, id);
    return vlan && vlan->gateway ? flood(p->skb, members_of(vlan), except, 0, size) : 0;
}

static long replicate(__u32 index, struct packet *p)
{
    struct item *item = &p->items[(p->first + index) & (PAGE_WORDS - 1)];
    if (item->action == PUNT) {
        punt(p, ENTRY, REASON_ENTRY);
        return 0;
    }

    int routed = item->action == ROUTE;
    if (!routed && item->port == p->in_row) return 0;

    // A packet that the kernel has yet to segment leaves in pieces of gso_size.
    __u32 size = p->skb->gso_size ? p->header + UDP_HEADER + p->skb->gso_size : p->length;
    struct port *out = row(&fabric_ports, item->port);
    if (!out || !out->device) drop(p, PORT_FAILED);
    else if (routed && !p->has_routable_source) drop(p, MALFORMED);
    else if (routed && p->ttl <= 1) drop(p, TTL_EXPIRED);
    else if (size > out->mtu) drop(p, TOO_BIG);
    else {
        __builtin_memcpy(p->routed.source, out->mac, ETH_ALEN);
        __u32 copies = set_headers(p, routed) ? 0
            : out->vlan ? send_to_vlan(p, out->vlan, size, routed ? NO_PORT : p->in_row)
            : !transmit(p->skb, out->device, ETH_P_8021Q, item->vlan);
        if (!copies) drop(p, PORT_FAILED);
        p->copies += copies;
    }

    return 0;
}

INLINE struct slot *find(struct key key, int is_ipv6)
{
    __u32 *found = bpf_map_lookup_elem(&fabric_entries, &key);
    if (!found) {
        key.source[0] = key.source[1] = key.source[3] = 0;
        if (is_ipv6) key.source[2] = 0;
        found = bpf_map_lookup_elem(&fabric_entries, &key);
    }

    if (!found) return 0;
    __u32 index = *(volatile __u32 *)found;
    struct page *page = page_of(index);
    return page ? (struct slot *)&page->words[index & (PAGE_WORDS - 4)] : 0;
}

INLINE void forward(struct packet *p)
{
    struct slot *slot = find(p->key, p->skb->protocol == bpf_htons(ETH_P_IPV6));
    if (!slot) {
        drop(p, NO_ENTRY);
        return punt(p, MISS, REASON_MISS);
    }

    __sync_fetch_and_add(&slot->packets, 1);
    __sync_fetch_and_add(&slot->bytes, p->length);
    __u64 list = *(volatile __u64 *)&slot->list;
    p->first = list;
    p->items = (struct item *)page_of(list);
    if (p->items) bpf_loop(list >> 32, replicate, p, 0);
    __sync_fetch_and_add(&slot->copies, p->copies);
}

// The Vlan-interface gets what is for the router, as a routed port would. Returns whether the frame is also to be looked up.
INLINE int bridge(struct packet *p, __u32 id, struct vlan *vlan, enum kind kind)
{
    __u32 gateway_row = *(volatile __u16 *)&vlan->gateway - 1;
    struct port *gateway = row(&fabric_ports, gateway_row);
    int is_group = p->original.destination[0] & 1;
    int is_for_router = gateway && (is_group ? kind != DATA || p->is_auto_rp : is_same_mac(p->original.destination, gateway->mac));
    if (gateway && is_for_router) bpf_clone_redirect(p->skb, gateway->device, BPF_F_INGRESS);
    if (is_group || !is_for_router) switch_frame(p, id, members_of(vlan));
    if (!gateway || kind != DATA) return 0;
    p->key.domain = gateway->name;
    p->domain_row = gateway_row;
    return 1;
}

// What a Vlan-interface sends comes in by the other end of its veth pair.
INLINE int receive_from_router(struct packet *p, __u32 id)
{
    struct vlan *vlan = row(&fabric_vlans, id);
    if (!vlan || !vlan->gateway) return TCX_CONSUME;
    p->in_row = NO_PORT;
    switch_frame(p, id, members_of(vlan));
    return TCX_CONSUME;
}

SEC("tc")
int fabric_ingress(struct __sk_buff *skb)
{
    __u32 *found = row(&fabric_devices, skb->ifindex);
    if (!found) return TCX_CONTINUE;
    struct packet p = { .skb = skb, .in_row = *found, .card = row(&fabric_card, 0) };
    if (!p.card || bpf_skb_load_bytes(skb, 0, &p.original, 2 * ETH_ALEN)) return TCX_CONTINUE;
    if (p.in_row & PEER_OF_VLAN) return receive_from_router(&p, p.in_row & VLAN_BITS);
    p.in = row(&fabric_ports, p.in_row);
    if (!p.in || !p.in->is_local || p.in->device != skb->ifindex) return TCX_CONTINUE;
    p.key.domain = p.in->domain;
    p.domain_row = p.in_row;

    __u32 id = 0;
    struct vlan *vlan = 0;
    if (!p.key.domain) {
        if (!p.in->pvid || is_for_the_link_alone(p.original.destination)) return TCX_CONTINUE;
        vlan = row(&fabric_vlans, id = untag(&p));
        if (!vlan || !admit(&p, id, members_of(vlan))) return TCX_CONSUME;
    }

    enum kind kind = parse(&p);
    if (kind == BAD) {
        drop(&p, MALFORMED);
        return TCX_CONSUME;
    }

    if (vlan) {
        if (!bridge(&p, id, vlan, kind)) return TCX_CONSUME;
    } else {
        if (kind == PROTOCOL || p.is_auto_rp) punt(&p, p.class, REASON_PROTOCOL);
        if (kind != DATA) return TCX_CONTINUE;

        // The card where it entered the VLAN has looked it up.
        if (p.in->vlan) return TCX_CONSUME;
    }

    forward(&p);
    return TCX_CONSUME;
}

// The hash of the source files, so that a stale object is noticed where there is no compiler.
const char source_hash[] SEC("source") = SOURCE_HASH;
