// VXLAN (RFC 7348). To the rest of the forwarder such a tunnel is a bridge port, whose frames have a label (members.h).
#pragma once
#include "tunnel.h"

// The kernel cannot cut a packet down to less than an IP header, of which the label is 8 bytes.
enum { LABEL = 8, LEAST_FRAME = ETH_HLEN + IPV4_HEADER - LABEL };

// The UDP header, and that of section 5.
struct vxlan {
    __u16 source_port, port, length, checksum;
    __u32 flags, vni;
};

// A checksum is not verified, as section 5 allows.
INLINE int leave_vxlan(struct __sk_buff *skb, struct tunnel *tunnel, struct layer *udp)
{
    struct { struct vxlan header; __u8 macs[2 * ETH_ALEN]; __u16 label[LABEL / 2]; } h;
    __u32 frame = udp->start + sizeof h.header;
    if (frame + LEAST_FRAME > udp->end || bpf_skb_load_bytes(skb, udp->start, &h, sizeof h)) return discard(MALFORMED);
    if (bpf_ntohs(h.header.length) != udp->end - udp->start || !(h.header.flags & bpf_htonl(VNI_IS_VALID))) return discard(MALFORMED);

    __u32 label = label_of(bpf_ntohl(h.header.vni) >> 8);
    h.label[0] = h.label[2] = bpf_htons(ETH_P_8021AD);
    h.label[1] = bpf_htons(label >> 16);
    h.label[3] = bpf_htons(label & 0xFFFF);
    if (skb->len > udp->end) bpf_skb_change_tail(skb, udp->end, 0);
    if (bpf_skb_adjust_room(skb, LABEL - frame, BPF_ADJ_ROOM_MAC, BPF_F_ADJ_ROOM_FIXED_GSO | LEAVES_IPV4)
        || bpf_skb_store_bytes(skb, 0, h.macs, ETH_HLEN, 0)
        || bpf_skb_store_bytes(skb, ETH_HLEN, &h.label[1], LABEL - 2, BPF_F_RECOMPUTE_CSUM))
        return discard(PORT_FAILED);
    return come_in(tunnel, udp->end - frame);
}

// Over IPv6 a host drops UDP without a checksum (RFC 8200, 8.1). The addresses lie just before the UDP header.
INLINE long seal_udp(struct __sk_buff *skb, __u16 length)
{
    __u32 udp = ETH_HLEN + IPV6_HEADER;
    __u16 sum = ~fold(sum_of(skb, udp - sizeof(struct ends), udp + length) + bpf_htons(length) + bpf_htons(PROTOCOL_UDP));
    if (!sum) sum = 0xFFFF;
    return bpf_skb_store_bytes(skb, udp + __builtin_offsetof(struct vxlan, checksum), &sum, sizeof sum, 0);
}

// The kernel routes only what it took for IP on arrival, so a frame comes here twice: to be wrapped, and then to be sent.
// The label's first tag is kept outside the frame and stays on in between. Its second is overwritten.
INLINE int enter_vxlan(struct __sk_buff *skb, struct tunnel *tunnel, __u32 way)
{
    if (!skb->vlan_present) return discard(UNSUPPORTED);
    if (skb->protocol != bpf_htons(ETH_P_8021AD)) return bpf_skb_vlan_pop(skb) ? discard(PORT_FAILED) : go_out(skb, way);

    struct { struct vxlan header; __u32 macs[3]; __u16 tag_type, tag, type, first_word; } h;
    if (bpf_skb_load_bytes(skb, 0, h.macs, sizeof h - sizeof h.header)) return discard(MALFORMED);
    __u32 frame = skb->len - LABEL / 2, length = sizeof h.header + frame, header = outer_size(&tunnel->ends);
    if (header + length > tunnel->way_mtu) return discard(TOO_BIG);

    h.header = (struct vxlan){
        bpf_htons(0xC000 | hash_of_macs(h.macs)), bpf_htons(VXLAN_PORT), bpf_htons(length), 0,
        bpf_htonl(VNI_IS_VALID), bpf_htonl(skb->vlan_tci << 24 | bpf_ntohs(h.tag) << 8),
    };
    __u16 word = bpf_ntohs(h.first_word);
    __u8 dscp = (h.type == bpf_htons(ETH_P_IP) ? word >> 2 : h.type == bpf_htons(ETH_P_IPV6) ? word >> 6 : 0) & 0x3F;
    if (bpf_skb_change_head(skb, ETH_HLEN + header + sizeof h.header - LABEL / 2, 0)
        || write_outer(skb, &tunnel->ends, PROTOCOL_UDP, dscp, length, count_out(tunnel, frame), 0)
        || bpf_skb_store_bytes(skb, ETH_HLEN + header, &h, sizeof h.header + sizeof h.macs, 0)
        || (header == IPV6_HEADER && seal_udp(skb, length)))
        return discard(PORT_FAILED);
    return bpf_redirect(skb->ifindex, BPF_F_INGRESS);
}
