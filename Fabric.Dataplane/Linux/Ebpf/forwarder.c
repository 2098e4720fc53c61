// The forwarder: runs at tcx ingress on the ports, Vlan-interfaces and tunnels of a line card.
// Memory/MemoryForwarder.cs does the same in C#.
// After a change here or in a header, run build.sh and commit forwarder.o.
#include "domain.h"
#include "link.h"
#include "vxlan.h"

enum { TO_ROUTER = -2 };

// CPUs may race on a bucket, which lets a few more pass.
INLINE int may_punt(struct packet *p, enum punt_class class)
{
    class &= 7;
    __u64 now = bpf_ktime_get_ns(), full_at = p->in->full_at[class];
    full_at = (full_at > now ? full_at : now) + p->card->limits[class].interval;
    if (full_at - now > p->card->limits[class].window) {
        drop(p, PUNT_LIMITED);
        return 0;
    }

    p->in->full_at[class] = full_at;
    return 1;
}

// A service tag tells the card the reason, in the priority bits, and the domain.
INLINE void punt(struct packet *p, enum punt_class class, enum punt_reason reason)
{
    __u32 tap = reason == REASON_PROTOCOL ? p->card->protocol_tap : p->card->data_tap;
    if (may_punt(p, class) && !set_headers(p, 0)) transmit(p->skb, tap, ETH_P_8021AD, reason << 13 | p->domain_row);
}

// Hands a frame to the card that snoops, whose rows are not these: four more tags hold the names of the bridge and the port.
// Returns 0 if no process listens.
ONCE int punt_to_snooper(struct __sk_buff *skb, __u32 bridge, __u32 port, __u32 vlan)
{
    struct chassis *chassis = row(&fabric_chassis, 0);
    if (!chassis || push_word(skb, port)) return 0;
    long failed = push_word(skb, bridge);
    if (!failed) {
        failed = transmit(skb, chassis->snooping_tap, ETH_P_8021AD, REASON_SNOOPED << 13 | vlan);
        pop_word(skb);
    }

    pop_word(skb);
    return !failed;
}

// Returns whether the snooper takes the frame out of the bridge's hands. With its process dead it does not, so members stay joined.
INLINE int snoop(struct packet *p, __u32 id, struct vlan *vlan)
{
    __u32 snooping = vlan->snooping[p->skb->protocol == bpf_htons(ETH_P_IPV6)];
    int is_taken = p->class == MEMBERSHIP ? snooping : p->is_join_prune && snooping & SNOOPS_PIM;
    if (!is_taken && !(snooping && p->class == HELLO)) return 0;
    if (!may_punt(p, p->class)) return is_taken;
    if (tell_steward(p->skb, p->copy, FOR_SNOOPER)) return is_taken;
    return punt_to_snooper(p->skb, vlan->name, p->in_name, is_vsi(id) ? p->in_tag : id) && is_taken;
}

INLINE __u32 minimum_hops(struct packet *p, struct port *out)
{
    return p->skb->protocol == bpf_htons(ETH_P_IPV6) ? out->minimum_hop_limit : out->minimum_ttl;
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

    struct port *out = row(&fabric_ports, item->port);
    if (!out || !out->device || (out->vlan && !is_routed(out->vlan))) drop(p, PORT_FAILED);
    else if (routed && !p->has_routable_source) drop(p, MALFORMED);
    else if (routed && p->ttl <= 1 + minimum_hops(p, out)) drop(p, TTL_EXPIRED);
    else if (p->copy->size > out->mtu) drop(p, TOO_BIG);
    else {
        if (routed) __sync_fetch_and_add(&out->sent, 1);
        __builtin_memcpy(p->routed.source, out->mac, ETH_ALEN);
        if (routed && is_far(out->device) && !out->vlan && !item->vlan) p->copies += gather(p->copy, SEND_ROUTED, out->device, 0);
        else if (set_headers(p, routed)) drop(p, PORT_FAILED);
        else if (out->vlan) p->copies += spread_from_router(p->skb, out->vlan, p->copy);
        else if (transmit(p->skb, out->device, ETH_P_8021Q, item->vlan)) drop(p, PORT_FAILED);
        else p->copies++;
    }

    return 0;
}

INLINE void forward(struct packet *p)
{
    struct port *domain = row(&fabric_ports, p->domain_row);
    if (domain) __sync_fetch_and_add(&domain->received, 1);
    struct key key = p->copy->key;
    struct slot *slot = find(&key, p->skb->protocol == bpf_htons(ETH_P_IPV6));
    if (!slot) {
        drop(p, NO_ENTRY);
        return punt(p, MISS, REASON_MISS);
    }

    // A routed copy is a new frame, which may go back out of the port that this one came in by.
    p->copy->from = NOWHERE;
    p->copy->priority = p->copy->entrance = 0;
    __u64 list = list_of(slot);
    p->first = list;
    p->items = (struct item *)page_of(list);
    if (p->items) bpf_loop(list >> 32, replicate, p, 0);
    if (p->copy->routed_cards && !set_headers(p, 1)) dispatch(p->skb, p->copy, SEND_ROUTED);
    count(slot, p->length, p->copies);
}

// The Vlan-interface gets what is for the router, as a routed port would. Returns whether the frame is also to be looked up.
INLINE int bridge(struct packet *p, __u32 id, struct vlan *vlan, enum kind kind)
{
    // The kernel has groups of its own, which neighbor discovery needs, so it hears queries whoever passes them on.
    int is_taken = kind == PROTOCOL && snoop(p, id, vlan);
    if (is_taken && !p->is_query) return 0;
    if (kind == DATA && p->denied >> p->copy->family & 1) {
        drop(p, SOURCE_DENIED);
        return 0;
    }

    __u32 gateway_row = *(volatile __u16 *)&vlan->gateway - 1;
    struct port *gateway = row(&fabric_ports, gateway_row);
    int is_group = p->original.destination[0] & 1;
    int is_for_router = gateway && (is_group ? kind != DATA || p->is_auto_rp : is_same_mac(p->original.destination, gateway->mac));
    if (gateway && is_for_router && !tell_steward(p->skb, p->copy, FOR_GATEWAY))
        bpf_clone_redirect(p->skb, gateway->device, BPF_F_INGRESS);
    if (is_taken) return 0;
    if (is_group || (!is_for_router && !switch_unicast(p->skb, id, p->copy))) spread(p->skb, id, p->copy);
    if (!gateway || kind != DATA) return 0;
    p->copy->key.domain = gateway->name;
    p->domain_row = gateway_row;
    return 1;
}

// A packet that the kernel has yet to segment leaves in pieces. Only of multicast data is their size known to matter.
INLINE enum kind read_frame(struct packet *p)
{
    enum kind kind = parse(p);
    __u32 piece = p->skb->gso_size;
    p->copy->family = kind != DATA || p->is_auto_rp ? NO_FAMILY : p->skb->protocol == bpf_htons(ETH_P_IPV6);
    p->copy->size = kind == DATA ? (piece ? p->header + UDP_HEADER + piece : p->length) : piece ? 0 : p->skb->len - ETH_HLEN;
    return kind;
}

// What a Vlan-interface sends comes in by the other end of its veth pair.
INLINE int receive_from_router(struct packet *p, __u32 id)
{
    if (is_routed(id) && read_frame(p) != BAD && !switch_unicast(p->skb, id, p->copy)) spread_from_router(p->skb, id, p->copy);
    return TCX_CONSUME;
}

// The verdict on a frame that came in by the port in that row, or TO_ROUTER.
ONCE int receive(struct __sk_buff *skb, __u32 in_row)
{
    struct packet p = { .skb = skb, .in_row = in_row, .card = row(&fabric_card, 0), .copy = row(&fabric_scratch, 0) };
    if (!p.copy) return TCX_CONTINUE;
    *p.copy = (struct copy){ .from = NOWHERE };
    if (!p.card || bpf_skb_load_bytes(skb, 0, &p.original, 2 * ETH_ALEN)) return TCX_CONTINUE;
    if (p.in_row & PEER_OF_VLAN) return receive_from_router(&p, p.in_row & VLAN_BITS);
    p.in = row(&fabric_ports, p.in_row);
    if (!p.in || !p.in->is_local || p.in->device != skb->ifindex) return TCX_CONTINUE;
    p.copy->key.domain = p.in->domain;
    p.copy->entrance = p.in->name % MAX_CARD_PORTS + 1;
    p.domain_row = p.in_row;

    __u32 id = 0;
    struct vlan *vlan = 0;
    if (!p.copy->key.domain) {
        if (!p.in->pvid || is_for_the_link_alone(p.original.destination)) return TCX_CONTINUE;
        __u32 found = classify(skb, bridge_row(p.in, p.in_row), p.in->pvid, p.copy);
        p.in_tag = found >> 16;
        vlan = row(&fabric_vlans, id = found & 0xFFFF);
        if (!vlan || !admit(&p, id, vlan)) return TCX_CONSUME;
    }

    enum kind kind = read_frame(&p);
    if (kind == BAD) {
        drop(&p, MALFORMED);
        return TCX_CONSUME;
    }

    if (vlan) {
        if (!bridge(&p, id, vlan, kind)) return TCX_CONSUME;
    } else {
        if (!skb->vlan_present && is_same_mac(p.original.destination, p.in->mac)) return TO_ROUTER;
        if (kind == PROTOCOL || p.is_auto_rp) punt(&p, p.class, REASON_PROTOCOL);
        if (kind != DATA) return TCX_CONTINUE;

        // The card where it entered the VLAN has looked it up.
        if (p.in->vlan) return TCX_CONSUME;
    }

    forward(&p);
    return TCX_CONSUME;
}

// The verdict on a frame to a routed interface's MAC address.
ONCE int decapsulate(struct __sk_buff *skb)
{
    struct tunnel_key key;
    struct layer payload = {};
    int fault = read_outer(skb, &key, &payload);
    if (fault == NOT_TUNNELED) return TCX_CONTINUE;
    if (fault == SOUND && is_labeled(skb, &key, &payload))
        return take_labeled(skb, payload.start + GRE_HEADER, payload.end, key.ends.local[3]);
    __u32 *number = bpf_map_lookup_elem(&fabric_ends, &key);
    if (!number) {
        __builtin_memset(key.ends.remote, 0, sizeof key.ends.remote);
        return bpf_map_lookup_elem(&fabric_ends, &key) ? discard(NO_TUNNEL) : TCX_CONTINUE;
    }

    struct tunnel *tunnel = row(&fabric_tunnels, *number);
    __u32 *by = row(&fabric_devices, skb->ifindex);
    struct port *in = by ? row(&fabric_ports, *by) : 0;
    if (!tunnel || !in || is_tunnel(in)) return discard(NO_TUNNEL);
    if (fault != SOUND) return discard(fault);
    return key.protocol == PROTOCOL_GRE ? leave_gre(skb, tunnel, &payload) : leave_vxlan(skb, tunnel, &payload);
}

// The verdict on a frame that came in by a device which is no port. On its way out the kernel finds the gateway, and resolves it.
ONCE int encapsulate(struct __sk_buff *skb)
{
    __u32 *number = row(&fabric_peers, skb->ifindex);
    struct tunnel *tunnel = number ? row(&fabric_tunnels, *number) : 0;
    if (!tunnel) return TCX_CONTINUE;
    __u32 way = *(volatile __u32 *)&tunnel->way;
    if (!way) return discard(PORT_FAILED);
    return tunnel->protocol == PROTOCOL_GRE ? enter_gre(skb, tunnel, way) : enter_vxlan(skb, tunnel, way);
}

// What a VPN instance's stack says to groups by itself, which is MLD, is not for the other PEs.
INLINE int patch_through(struct __sk_buff *skb, __u32 device)
{
    __u32 *found = frame_byte(skb, 0) & 1 ? row(&fabric_devices, device) : 0;
    return found && is_of_kind(row(&fabric_ports, *found), KIND_MTUNNEL) ? TCX_CONSUME : bpf_redirect(device, 0);
}

// None of the functions that this calls calls another, so each has the whole stack.
SEC("tc")
int fabric_ingress(struct __sk_buff *skb)
{
    struct link *link = row(&fabric_link, 0);
    if (link && link->way && is_far(skb->ifindex)) return enter_link(skb);
    if (link && link->way == skb->ifindex) return leave_link(skb);

    __u32 *found = row(&fabric_devices, skb->ifindex);
    struct port *in = found ? row(&fabric_ports, *found) : 0;
    if (found && (is_of_kind(in, KIND_PROVIDER_SIDE) || is_of_kind(in, KIND_MTUNNEL))) {
        __u32 number = in->name % MAX_DOMAINS;
        int verdict = is_of_kind(in, KIND_MTUNNEL) ? leave_domain(skb, number) : enter_domain(skb, number);
        if (verdict != TCX_CONTINUE) return verdict;
        receive(skb, *found);
        return TCX_CONSUME;
    }

    int verdict = found ? receive(skb, *found) : TCX_CONTINUE;
    if (verdict != TO_ROUTER && verdict != TCX_CONTINUE) return verdict;

    if (link && link->steward && in && in->is_local && in->domain && !in->vlan) return share_with_steward(skb);

    // What is for a VPN instance's stack never reaches the public one, and so ends no tunnel.
    __u32 *patch = row(&fabric_patches, skb->ifindex);
    if (patch) return patch_through(skb, *patch);
    if (!found) return encapsulate(skb);
    return verdict == TO_ROUTER ? decapsulate(skb) : verdict;
}

// The hash of the source files, so that a stale object is noticed where there is no compiler.
const char source_hash[] SEC("source") = SOURCE_HASH;
