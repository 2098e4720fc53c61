// GRE (RFC 2784 and 7676). To the rest of the forwarder such a tunnel is a routed port.
#pragma once
#include "tunnel.h"

// RFC 2784, 2.3: bits 1 to 5, which hold a key and a sequence number, and any version but 0 are grounds to discard.
enum { GRE_HAS_CHECKSUM = 0x8000, GRE_MUST_BE_ZERO = 0x7C07, GRE_HEADER = 4 };

// Reads the packet of that type which lies there, and moves the end to the packet's own. Returns SOUND, or why it is dropped.
INLINE int read_inner(struct __sk_buff *skb, struct layer *inner)
{
    __u8 ip[IPV6_HEADER];
    __u32 length;
    if (inner->type == bpf_htons(ETH_P_IP)) {
        if (bpf_skb_load_bytes(skb, inner->start, ip, IPV4_HEADER) || ip[0] >> 4 != 4) return MALFORMED;
        if ((length = ip[2] << 8 | ip[3]) < IPV4_HEADER) return MALFORMED;
        __u8 mac[] = { 0x01, 0x00, 0x5E, ip[17] & 0x7F, ip[18], ip[19] };
        __builtin_memcpy(inner->group_mac, mac, ETH_ALEN);
        inner->dscp = ip[1] >> 2;
        inner->is_group = ip[16] >> 4 == 0xE;
    } else if (inner->type == bpf_htons(ETH_P_IPV6)) {
        if (bpf_skb_load_bytes(skb, inner->start, ip, IPV6_HEADER) || ip[0] >> 4 != 6) return MALFORMED;
        length = IPV6_HEADER + (ip[4] << 8 | ip[5]);
        __u8 mac[] = { 0x33, 0x33, ip[36], ip[37], ip[38], ip[39] };
        __builtin_memcpy(inner->group_mac, mac, ETH_ALEN);
        inner->dscp = (ip[0] & 0xF) << 2 | ip[1] >> 6;
        inner->is_group = ip[24] == 0xFF;
    } else {
        return UNSUPPORTED;
    }

    if (inner->start + length > inner->end) return MALFORMED;
    inner->end = inner->start + length;
    return SOUND;
}

// Moves from a GRE packet to the one inside it. Returns SOUND, or why it is dropped.
INLINE int read_gre(struct __sk_buff *skb, struct layer *layer)
{
    __u16 header[2];
    if (layer->start + GRE_HEADER > layer->end || bpf_skb_load_bytes(skb, layer->start, header, GRE_HEADER)) return MALFORMED;
    layer->type = header[1];
    if (header[0] & bpf_htons(GRE_MUST_BE_ZERO)) return UNSUPPORTED;
    if (layer->type != bpf_htons(ETH_P_IP) && layer->type != bpf_htons(ETH_P_IPV6)) return UNSUPPORTED;
    if (header[0] & bpf_htons(GRE_HAS_CHECKSUM)) {
        if (!sums_up(skb, layer->start, layer->end)) return MALFORMED;
        layer->start += GRE_HEADER;
    }

    layer->start += GRE_HEADER;
    return read_inner(skb, layer);
}

// Takes off all that lies before this packet. It is then to its group's MAC address, or else to this one.
INLINE long unwrap(struct __sk_buff *skb, struct layer *inner, __u8 *mac)
{
    __u64 flags = BPF_F_ADJ_ROOM_FIXED_GSO | (inner->type == bpf_htons(ETH_P_IP) ? LEAVES_IPV4 : LEAVES_IPV6);
    if (!inner->is_group) __builtin_memcpy(inner->group_mac, mac, ETH_ALEN);
    return bpf_skb_adjust_room(skb, ETH_HLEN - inner->start, BPF_ADJ_ROOM_MAC, flags)
        ?: bpf_skb_store_bytes(skb, 0, inner->group_mac, ETH_ALEN, 0) ?: bpf_skb_store_bytes(skb, 2 * ETH_ALEN, &inner->type, 2, 0);
}

// Puts IP and GRE headers before the frame's packet, and after them this entry of an MPLS label stack unless it is 0.
INLINE long wrap(struct __sk_buff *skb, struct layer *inner, struct ends *ends, __u32 entry, __u16 id)
{
    // Padding would otherwise follow the outer packet too, which might then not fit.
    if (skb->len > inner->end) bpf_skb_change_tail(skb, inner->end, 0);
    __u16 gre[] = { 0, entry ? bpf_htons(ETH_P_MPLS_UC) : inner->type }, type = outer_type(ends);
    __u32 added = GRE_HEADER + (entry ? sizeof entry : 0), at = ETH_HLEN + outer_size(ends);

    // The ENCAP flags fail on a packet that has been in a tunnel before. Changing the protocol makes up the difference of the headers.
    __u32 room = added + (inner->type == bpf_htons(ETH_P_IP) ? IPV4_HEADER : IPV6_HEADER);
    return bpf_skb_adjust_room(skb, room, BPF_ADJ_ROOM_MAC, BPF_F_ADJ_ROOM_FIXED_GSO)
        || (type != inner->type && bpf_skb_change_proto(skb, type, 0))
        || write_outer(skb, ends, PROTOCOL_GRE, inner->dscp, added + inner->end - inner->start, id, BPF_F_RECOMPUTE_CSUM)
        || bpf_skb_store_bytes(skb, at, gre, sizeof gre, BPF_F_RECOMPUTE_CSUM)
        || (entry && bpf_skb_store_bytes(skb, at + GRE_HEADER, &entry, sizeof entry, BPF_F_RECOMPUTE_CSUM));
}

INLINE int leave_gre(struct __sk_buff *skb, struct tunnel *tunnel, struct layer *layer)
{
    int fault = read_gre(skb, layer);
    if (fault != SOUND) return discard(fault);
    return unwrap(skb, layer, tunnel->mac) ? discard(PORT_FAILED) : come_in(tunnel, layer->end - layer->start);
}

INLINE int enter_gre(struct __sk_buff *skb, struct tunnel *tunnel, __u32 way)
{
    struct layer inner = { ETH_HLEN, skb->len, skb->protocol };
    int fault = read_inner(skb, &inner);
    if (fault != SOUND) return discard(fault);
    __u32 length = inner.end - inner.start;
    if (outer_size(&tunnel->ends) + GRE_HEADER + length > tunnel->way_mtu) return discard(TOO_BIG);
    return wrap(skb, &inner, &tunnel->ends, 0, count_out(tunnel, length)) ? discard(PORT_FAILED) : go_out(skb, way);
}
