// GRE tunnels (RFC 2784 and 7676). Memory/Tunnels does the same in C#, and Linux/Tunnels/TunnelRows.cs writes these maps.
// To the rest of the forwarder a tunnel is a routed port: its device is one end of a veth pair, and frames change shape only here.
#pragma once
#include "bridge.h"

#define MAX_TUNNELS 4096

// IPv4 addresses are in their mapped form.
struct ends {
    __u32 local[4], remote[4];
};

struct tunnel {
    struct ends ends;
    __u32 device;
    __u32 way, way_mtu; // the device that outer packets leave by, which is 0 while the tunnel is down
    __u8 mac[ETH_ALEN];
    __u64 packets_in, bytes_in, packets_out, bytes_out;
};

// One of each for all the cards of a chassis, so that any card's port takes in any tunnel. The hashes lead to a tunnel's number.
MAP(ARRAY, BPF_F_MMAPABLE, MAX_TUNNELS, 4, sizeof(struct tunnel)) fabric_tunnels SEC(".maps");
MAP(HASH, BPF_F_NO_PREALLOC, 2 * MAX_TUNNELS, 4, 4) fabric_peers SEC(".maps");

// A local address without a remote one leads past the last tunnel. It claims the GRE packets that no tunnel takes.
MAP(HASH, BPF_F_NO_PREALLOC, 2 * MAX_TUNNELS, sizeof(struct ends), 4) fabric_ends SEC(".maps");

enum { PROTOCOL_GRE = 47, DESTINATION_OPTIONS = 60, OUTER_HOP_LIMIT = 255, IPV4_HEADER = 20, IPV6_HEADER = 40 };

// RFC 2784, 2.3: bits 1 to 5, which hold a key and a sequence number, and any version but 0 are grounds to discard.
enum { GRE_HAS_CHECKSUM = 0x8000, GRE_MUST_BE_ZERO = 0x7C07, GRE_HEADER = 4 };
enum { SOUND = -1, NOT_GRE = -2, SUM_CHUNK = 32 };

// BPF_F_ADJ_ROOM_DECAP_L3_IPV4 and IPV6, which older headers lack.
enum { LEAVES_IPV4 = 1 << 7, LEAVES_IPV6 = 1 << 8 };

INLINE int discard(enum drop reason)
{
    struct card *card = row(&fabric_card, 0);
    if (card) __sync_fetch_and_add(&card->drops[reason & 15], 1);
    return TCX_CONSUME;
}

INLINE __u8 frame_byte(struct __sk_buff *skb, __u32 offset)
{
    __u8 value;
    return bpf_skb_load_bytes(skb, offset, &value, 1) ? 0 : value;
}

INLINE int is_mapped(__u32 *address) { return !(address[0] | address[1]) && address[2] == bpf_htonl(0xFFFF); }

struct sum {
    struct __sk_buff *skb;
    __u32 at, end, value;
};

static long add_chunk(__u32 index, struct sum *s)
{
    __u32 words[SUM_CHUNK / 4] = {};
    __u64 size = s->end - s->at;
    asm volatile("" : "+r"(size)); // or the compiler checks one register and passes another
    if (size > SUM_CHUNK) size = SUM_CHUNK;
    if (size < 1 || bpf_skb_load_bytes(s->skb, s->at, words, size)) return 1;
    s->value = bpf_csum_diff(0, 0, words, sizeof words, s->value);
    s->at += size;
    return 0;
}

// Whether these bytes of the frame hold their own right checksum.
ONCE int sums_up(struct __sk_buff *skb, __u32 start, __u32 end)
{
    struct sum s = { skb, start, end };
    bpf_loop((end - start) / SUM_CHUNK + 1, add_chunk, &s, 0);
    return fold(s.value) == 0xFFFF;
}

// A packet inside a frame.
struct layer {
    __u32 start, end;
    __u16 type;
    __u8 dscp, is_group, group_mac[ETH_ALEN];
};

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

// Finds the addresses of a GRE packet, and where it lies. Returns SOUND, NOT_GRE, or why no tunnel can take it.
INLINE int read_outer(struct __sk_buff *skb, struct ends *ends, struct layer *gre)
{
    if (skb->protocol == bpf_htons(ETH_P_IP)) {
        struct iphdr ip;
        if (bpf_skb_load_bytes(skb, ETH_HLEN, &ip, sizeof ip) || ip.protocol != PROTOCOL_GRE) return NOT_GRE;
        *ends = (struct ends){ { 0, 0, bpf_htonl(0xFFFF), ip.daddr }, { 0, 0, bpf_htonl(0xFFFF), ip.saddr } };
        gre->start = ETH_HLEN + ip.ihl * 4;
        gre->end = ETH_HLEN + bpf_ntohs(ip.tot_len);
        if (ip.version != 4 || ip.ihl < 5 || gre->end < gre->start || gre->end > skb->len) return MALFORMED;
        return !sums_up(skb, ETH_HLEN, gre->start) ? MALFORMED : bpf_ntohs(ip.frag_off) & FRAGMENTED ? UNSUPPORTED : SOUND;
    }

    struct ipv6hdr ip;
    if (skb->protocol != bpf_htons(ETH_P_IPV6) || bpf_skb_load_bytes(skb, ETH_HLEN, &ip, sizeof ip)) return NOT_GRE;
    __u8 next = ip.nexthdr;
    gre->start = ETH_HLEN + sizeof ip;
    gre->end = gre->start + bpf_ntohs(ip.payload_len);

    // RFC 2473, 5.1: Linux sends a Tunnel Encapsulation Limit unless it is told not to.
    if (next == DESTINATION_OPTIONS) {
        next = frame_byte(skb, gre->start);
        gre->start += 8 + frame_byte(skb, gre->start + 1) * 8;
    }

    if ((next == FRAGMENT_HEADER ? frame_byte(skb, gre->start) : next) != PROTOCOL_GRE || is_mapped(ip.daddr.s6_addr32)) return NOT_GRE;
    __builtin_memcpy(ends->local, &ip.daddr, sizeof ends->local);
    __builtin_memcpy(ends->remote, &ip.saddr, sizeof ends->remote);
    return ip.version != 6 || gre->end < gre->start || gre->end > skb->len ? MALFORMED : next == FRAGMENT_HEADER ? UNSUPPORTED : SOUND;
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

// Takes off all that lies before the inner packet, which then comes in by the tunnel's device and is looked up there.
INLINE int leave_tunnel(struct __sk_buff *skb, struct tunnel *tunnel, struct layer *inner)
{
    __u64 flags = BPF_F_ADJ_ROOM_FIXED_GSO | (inner->type == bpf_htons(ETH_P_IP) ? LEAVES_IPV4 : LEAVES_IPV6);
    if (!inner->is_group) __builtin_memcpy(inner->group_mac, tunnel->mac, ETH_ALEN);
    if (bpf_skb_adjust_room(skb, ETH_HLEN - inner->start, BPF_ADJ_ROOM_MAC, flags)
        || bpf_skb_store_bytes(skb, 0, inner->group_mac, ETH_ALEN, 0) || bpf_skb_store_bytes(skb, 2 * ETH_ALEN, &inner->type, 2, 0))
        return discard(PORT_FAILED);
    __sync_fetch_and_add(&tunnel->packets_in, 1);
    __sync_fetch_and_add(&tunnel->bytes_in, inner->end - inner->start);
    return bpf_redirect(tunnel->device, BPF_F_INGRESS);
}

// The verdict on a frame to a routed interface's MAC address.
ONCE int decapsulate(struct __sk_buff *skb)
{
    struct ends ends;
    struct layer layer = {};
    int fault = read_outer(skb, &ends, &layer);
    if (fault == NOT_GRE) return TCX_CONTINUE;
    __u32 *number = bpf_map_lookup_elem(&fabric_ends, &ends);
    if (!number) {
        __builtin_memset(ends.remote, 0, sizeof ends.remote);
        return bpf_map_lookup_elem(&fabric_ends, &ends) ? discard(NO_TUNNEL) : TCX_CONTINUE;
    }

    struct tunnel *tunnel = row(&fabric_tunnels, *number);
    __u32 *by = row(&fabric_devices, skb->ifindex);
    struct port *in = by ? row(&fabric_ports, *by) : 0;
    if (!tunnel || !in || in->name >> KIND_SHIFT == KIND_TUNNEL) return discard(NO_TUNNEL);
    if (fault == SOUND) fault = read_gre(skb, &layer);
    return fault == SOUND ? leave_tunnel(skb, tunnel, &layer) : discard(fault);
}

// Puts an IP header before the frame's packet, and after it room for a header of that protocol.
INLINE long write_outer(struct __sk_buff *skb, struct tunnel *tunnel, struct layer *inner, __u8 protocol, __u32 room, __u16 id)
{
    int is_ipv4 = is_mapped(tunnel->ends.local);
    __u16 type = is_ipv4 ? bpf_htons(ETH_P_IP) : bpf_htons(ETH_P_IPV6);
    __u32 payload = room + inner->end - inner->start;

    // The ENCAP flags fail on a packet that has been in a tunnel before. Changing the protocol makes up the difference of the headers.
    room += inner->type == bpf_htons(ETH_P_IP) ? IPV4_HEADER : IPV6_HEADER;
    if (bpf_skb_adjust_room(skb, room, BPF_ADJ_ROOM_MAC, BPF_F_ADJ_ROOM_FIXED_GSO)) return -1;
    if (type != inner->type && bpf_skb_change_proto(skb, type, 0)) return -1;

    // The kernel writes the MAC addresses, but refuses a frame that is to a group's.
    if (bpf_skb_store_bytes(skb, 0, tunnel->mac, ETH_ALEN, 0)) return -1;
    if (is_ipv4) {
        struct iphdr ip = {
            .version = 4, .ihl = 5, .tos = inner->dscp << 2, .tot_len = bpf_htons(sizeof ip + payload), .id = bpf_htons(id),
            .ttl = OUTER_HOP_LIMIT, .protocol = protocol,
        };
        ip.saddr = tunnel->ends.local[3];
        ip.daddr = tunnel->ends.remote[3];
        ip.check = ~fold(bpf_csum_diff(0, 0, (__u32 *)&ip, sizeof ip, 0));
        return bpf_skb_store_bytes(skb, ETH_HLEN, &ip, sizeof ip, BPF_F_RECOMPUTE_CSUM);
    }

    __u32 head[] = { bpf_htonl(6 << 28 | inner->dscp << 22), bpf_htonl(payload << 16 | protocol << 8 | OUTER_HOP_LIMIT) };
    return bpf_skb_store_bytes(skb, ETH_HLEN, head, sizeof head, BPF_F_RECOMPUTE_CSUM)
        ?: bpf_skb_store_bytes(skb, ETH_HLEN + sizeof head, &tunnel->ends, sizeof tunnel->ends, BPF_F_RECOMPUTE_CSUM);
}

// The verdict on a frame that came in by a device which is no port. On its way out the kernel finds the gateway, and resolves it.
ONCE int encapsulate(struct __sk_buff *skb)
{
    __u32 *number = row(&fabric_peers, skb->ifindex);
    struct tunnel *tunnel = number ? row(&fabric_tunnels, *number) : 0;
    if (!tunnel) return TCX_CONTINUE;
    __u32 way = *(volatile __u32 *)&tunnel->way, header = is_mapped(tunnel->ends.local) ? IPV4_HEADER : IPV6_HEADER;
    if (!way) return discard(PORT_FAILED);

    struct layer inner = { ETH_HLEN, skb->len, skb->protocol };
    int fault = read_inner(skb, &inner);
    if (fault != SOUND) return discard(fault);
    __u32 length = inner.end - inner.start;
    if (header + GRE_HEADER + length > tunnel->way_mtu) return discard(TOO_BIG);

    // Padding would otherwise follow the outer packet too, which might then not fit.
    if (skb->len > inner.end) bpf_skb_change_tail(skb, inner.end, 0);
    __u16 gre[] = { 0, inner.type }, id = __sync_fetch_and_add(&tunnel->packets_out, 1);
    __sync_fetch_and_add(&tunnel->bytes_out, length);
    if (write_outer(skb, tunnel, &inner, PROTOCOL_GRE, GRE_HEADER, id)
        || bpf_skb_store_bytes(skb, ETH_HLEN + header, gre, sizeof gre, BPF_F_RECOMPUTE_CSUM))
        return discard(PORT_FAILED);
    return bpf_redirect_neigh(way, 0, 0, 0);
}
