// The fabric link: errands and their frames, in UDP between line cards on different hosts. Linux/Hosts/FabricLink.cs sets it up.
// Frames enter it through a veth pair, the trunk or a port's stand-in, which segments them and finishes their checksums.
#pragma once
#include "tunnel.h"

enum { LINK_PORT = 7400, BFD_PORT = 3784, NEIGHBOR_SOLICITATION = 135, NEIGHBOR_ADVERTISEMENT = 136, ARP_REQUEST = 1, AS_BROADCAST = 1 };

struct link_header {
    __u16 source_port, port, length, checksum;
    struct errand errand;
};

ONCE int punt_to_snooper(struct __sk_buff *skb, __u32 bridge, __u32 port, __u32 vlan);

// As in vxlan.h, a frame comes here twice: by a peer to be wrapped, and by the trunk to be sent.
ONCE int enter_link(struct __sk_buff *skb)
{
    struct link *link = row(&fabric_link, 0);
    if (!link || !link->way) return TCX_CONTINUE;
    if (skb->ifindex == TRUNK) return skb->vlan_present && bpf_skb_vlan_pop(skb) ? discard(PORT_FAILED) : go_out(skb, link->way);

    struct link_header h = { .errand.untagged = bit_of(skb->ifindex) };
    __u32 slot = slot_of(skb->ifindex), macs[3];
    if (skb->ifindex == TRUNK_PEER) {
        struct note *note = row(&fabric_notes, skb->mark % MAX_NOTES);
        if (!note) return discard(PORT_FAILED);
        h.errand = note->errand;
        slot = note->slot;
        if (*(volatile __u32 *)&note->number != skb->mark) return discard(PORT_FAILED);
    }

    // A tag is kept outside the frame until another is pushed. The far end cannot unwrap less than an IP header.
    skb->mark = 0;
    if (skb->vlan_present && bpf_skb_vlan_push(skb, bpf_htons(ETH_P_8021AD), 0)) return discard(PORT_FAILED);
    if (skb->len < ETH_HLEN + IPV4_HEADER && bpf_skb_change_tail(skb, ETH_ZLEN, 0)) return discard(PORT_FAILED);
    __u32 length = sizeof h + skb->len, remote = link->addresses[slot & (MAX_CARDS - 1)];
    if (IPV4_HEADER + length > link->way_mtu) return discard(TOO_BIG);
    if (!remote || bpf_skb_load_bytes(skb, 0, macs, sizeof macs)) return discard(PORT_FAILED);

    struct ends ends = ipv4_ends(link->addresses[link->slot & (MAX_CARDS - 1)], remote);
    h.source_port = bpf_htons(0xC000 | hash_of_macs(macs));
    h.port = bpf_htons(LINK_PORT);
    h.length = bpf_htons(length);
    h.errand.version = ERRAND_VERSION;
    h.errand.sender = link->slot;
    if (bpf_skb_change_head(skb, ETH_HLEN + IPV4_HEADER + sizeof h, 0) || write_outer(skb, &ends, PROTOCOL_UDP, 0, length, 0, 0)
        || bpf_skb_store_bytes(skb, ETH_HLEN + IPV4_HEADER, &h, sizeof h, 0))
        return discard(PORT_FAILED);
    return bpf_redirect(TRUNK, BPF_F_INGRESS);
}

INLINE struct port *port_of(__u32 device)
{
    __u32 *found = row(&fabric_devices, device);
    return found ? row(&fabric_ports, *found) : 0;
}

struct delivery {
    struct __sk_buff *skb;
    struct link *link;
    struct errand errand;
};

// The sender has checked the TTL and the MTU, and counted the copy.
static long deliver_one(__u32 bit, struct delivery *d)
{
    bit &= MAX_CARD_PORTS - 1;
    __u64 left = (d->errand.untagged | d->errand.tagged) >> bit;
    if (!(left & 1)) return !left;
    struct port *out = port_of(d->link->devices[bit]);
    long failed = !out || (d->errand.kind == SEND_ROUTED && bpf_skb_store_bytes(d->skb, ETH_ALEN, out->mac, ETH_ALEN, 0));
    if (!failed && d->errand.untagged >> bit & 1) failed = transmit(d->skb, out->device, ETH_P_8021Q, 0);
    if (!failed && d->errand.tagged >> bit & 1) failed = transmit(d->skb, out->device, ETH_P_8021Q, d->errand.tag);
    if (failed && d->errand.kind == SEND_ROUTED) discard(PORT_FAILED);
    return 0;
}

// Each host has a table of stations of its own, which learns another's from the frames that it is sent.
static __noinline void learn_far(struct __sk_buff *skb, struct port *in, __u32 under, __u32 id)
{
    struct station_key key = { .bridge = under };
    if (bpf_skb_load_bytes(skb, ETH_ALEN, key.mac, ETH_ALEN)) return;
    struct station there = { in->name, in->device, bpf_ktime_get_ns(), id, ANY_TAG };
    struct station *known = bpf_map_lookup_elem(&fabric_macs, &key);
    if (known) *known = there;
    else bpf_map_update_elem(&fabric_macs, &key, &there, BPF_NOEXIST);
}

// The verdict on a packet that came in by the device of the fabric link. A hop limit of 255 shows that no router has passed it on.
ONCE int leave_link(struct __sk_buff *skb)
{
    struct delivery d = { skb, row(&fabric_link, 0) };
    struct { struct iphdr ip; __u16 source_port, port, length, checksum; } outer;
    __u8 ethernet[ETH_HLEN];
    if (!d.link || skb->protocol != bpf_htons(ETH_P_IP) || skb->vlan_present || bpf_skb_load_bytes(skb, ETH_HLEN, &outer, sizeof outer)
        || outer.ip.ihl != 5 || outer.ip.protocol != PROTOCOL_UDP || bpf_ntohs(outer.ip.frag_off) & FRAGMENTED
        || outer.port != bpf_htons(LINK_PORT) || outer.ip.daddr != d.link->addresses[d.link->slot & (MAX_CARDS - 1)])
        return TCX_CONTINUE;

    __u32 frame = ETH_HLEN + sizeof outer + sizeof d.errand;
    if (bpf_skb_load_bytes(skb, ETH_HLEN + sizeof outer, &d.errand, sizeof d.errand) || bpf_skb_load_bytes(skb, frame, ethernet, ETH_HLEN)
        || ETH_HLEN + bpf_ntohs(outer.ip.tot_len) != skb->len)
        return discard(MALFORMED);
    __u32 sender = d.errand.sender, address = sender < MAX_CARDS ? d.link->addresses[sender & (MAX_CARDS - 1)] : 0;
    if (outer.ip.ttl != OUTER_HOP_LIMIT || !address || outer.ip.saddr != address) return discard(NO_TUNNEL);
    if (d.errand.version != ERRAND_VERSION || d.errand.kind > FOR_SNOOPER) return discard(UNSUPPORTED);
    if (bpf_skb_adjust_room(skb, -frame, BPF_ADJ_ROOM_MAC, BPF_F_ADJ_ROOM_FIXED_GSO) || bpf_skb_store_bytes(skb, 0, ethernet, ETH_HLEN, 0))
        return discard(MALFORMED);

    struct port *in = d.errand.entrance ? port_of(FAR | sender << 8 | (__u8)(d.errand.entrance - 1)) : 0;
    __u32 id = d.errand.vlan & VLAN_BITS;
    struct vlan *vlan = id ? row(&fabric_vlans, id) : 0;
    if (in && vlan) learn_far(skb, in, id, id);
    if (in && vlan && vlan->super) learn_far(skb, in, vlan->super, id);

    struct port *gateway = vlan ? row(&fabric_ports, vlan->gateway - 1) : 0;
    if (d.errand.kind <= SEND_ROUTED) bpf_loop(MAX_CARD_PORTS, deliver_one, &d, 0);
    else if (d.errand.kind == FOR_STACK && in) return bpf_redirect(in->device, BPF_F_INGRESS);
    else if (d.errand.kind == FOR_GATEWAY && gateway && gateway->is_local) return bpf_redirect(gateway->device, BPF_F_INGRESS);
    else if (d.errand.kind == FOR_SNOOPER && in && vlan) punt_to_snooper(skb, vlan->name, in->name, id);
    else return discard(PORT_FAILED);
    return TCX_CONSUME;
}

// The verdict on what a routed port has for the unicast stack, when that is the steward's. This host's stack has the port's
// addresses too. It answers ARP and ND, even while there is no steward, and hears what the card runs on the port itself.
ONCE int share_with_steward(struct __sk_buff *skb)
{
    struct link *link = row(&fabric_link, 0);
    struct copy *copy = row(&fabric_scratch, 0);
    if (!link || !copy || skb->vlan_present) return TCX_CONTINUE;
    if (skb->protocol == bpf_htons(ETH_P_ARP)) {
        __u32 sender = 0, target = 0;
        bpf_skb_load_bytes(skb, ETH_HLEN + 14, &sender, sizeof sender);
        bpf_skb_load_bytes(skb, ETH_HLEN + 24, &target, sizeof target);
        if (frame_byte(skb, ETH_HLEN + 7) != ARP_REQUEST || sender == target) tell_steward(skb, copy, FOR_STACK);
        return TCX_CONTINUE;
    }

    int is_ipv6 = skb->protocol == bpf_htons(ETH_P_IPV6), is_group = frame_byte(skb, 0) & 1;
    if (!is_ipv6 && skb->protocol != bpf_htons(ETH_P_IP)) return TCX_CONTINUE;
    __u32 at = ETH_HLEN + (is_ipv6 ? IPV6_HEADER : (frame_byte(skb, ETH_HLEN) & 0xF) * 4);
    __u8 protocol = frame_byte(skb, ETH_HLEN + (is_ipv6 ? 6 : 9)), type = frame_byte(skb, at);
    __u16 port = frame_byte(skb, at + 2) << 8 | frame_byte(skb, at + 3);
    int is_icmpv6 = is_ipv6 && protocol == PROTOCOL_ICMPV6, is_multicast_control = protocol == PROTOCOL_PIM || protocol == PROTOCOL_IGMP;
    if (is_icmpv6 && type == NEIGHBOR_SOLICITATION) return TCX_CONTINUE;
    if (is_group && (is_multicast_control || (is_ipv6 && protocol == HOP_BY_HOP))) return TCX_CONTINUE;
    if (!tell_steward(skb, copy, FOR_STACK) || (is_icmpv6 && type == NEIGHBOR_ADVERTISEMENT) || is_group) return TCX_CONTINUE;

    // The kernel neither forwards what came as a broadcast, nor answers it with an error.
    int is_heard = is_multicast_control || (protocol == PROTOCOL_UDP && (port == BFD_PORT || port == link->mtrace_ports[is_ipv6]));
    return is_heard && !bpf_skb_change_type(skb, AS_BROADCAST) ? TCX_CONTINUE : TCX_CONSUME;
}
