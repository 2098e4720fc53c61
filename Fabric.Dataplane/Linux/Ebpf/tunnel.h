// Tunnels, and their outer IP header. Memory/Tunnels does the same in C#, and Linux/Tunnels/TunnelRows.cs writes these maps.
// A tunnel's device is one end of a veth pair, and frames change shape only in gre.h and vxlan.h.
#pragma once
#include "bridge.h"

#define MAX_TUNNELS 4096

// IPv4 addresses are in their mapped form.
struct ends {
    __u32 local[4], remote[4];
};

struct tunnel_key {
    struct ends ends;
    __u32 protocol;
};

struct tunnel {
    struct ends ends;
    __u32 device;
    __u32 way, way_mtu; // the device that outer packets leave by, which is 0 while the tunnel is down
    __u8 mac[ETH_ALEN];
    __u8 protocol; // GRE, or UDP for VXLAN
    __u64 packets_in, bytes_in, packets_out, bytes_out;
};

// One of each for all the cards of a chassis, so that any card's port takes in any tunnel. The hashes lead to a tunnel's number.
MAP(ARRAY, BPF_F_MMAPABLE, MAX_TUNNELS, 4, sizeof(struct tunnel)) fabric_tunnels SEC(".maps");
MAP(HASH, BPF_F_NO_PREALLOC, 2 * MAX_TUNNELS, 4, 4) fabric_peers SEC(".maps");

// A local address without a remote one leads past the last tunnel. It claims that protocol's packets that no tunnel takes.
MAP(HASH, BPF_F_NO_PREALLOC, 2 * MAX_TUNNELS, sizeof(struct tunnel_key), 4) fabric_ends SEC(".maps");

enum { PROTOCOL_GRE = 47, VXLAN_PORT = 4789, DESTINATION_OPTIONS = 60, OUTER_HOP_LIMIT = 255, IPV4_HEADER = 20, IPV6_HEADER = 40 };
enum { SOUND = -1, NOT_TUNNELED = -2, SUM_CHUNK = 32 };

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

INLINE struct ends ipv4_ends(__u32 local, __u32 remote)
{
    return (struct ends){ { 0, 0, bpf_htonl(0xFFFF), local }, { 0, 0, bpf_htonl(0xFFFF), remote } };
}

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

// The one's complement sum of these bytes of the frame.
ONCE __u32 sum_of(struct __sk_buff *skb, __u32 start, __u32 end)
{
    struct sum s = { skb, start, end };
    bpf_loop((end - start) / SUM_CHUNK + 1, add_chunk, &s, 0);
    return fold(s.value);
}

INLINE int sums_up(struct __sk_buff *skb, __u32 start, __u32 end) { return sum_of(skb, start, end) == 0xFFFF; }

// A packet inside a frame.
struct layer {
    __u32 start, end;
    __u16 type;
    __u8 dscp, is_group, group_mac[ETH_ALEN];
};

// Whether a header of that protocol at this place begins what tunnels take. Only a first fragment shows its UDP port.
INLINE int is_tunneled(struct __sk_buff *skb, __u8 protocol, __u32 at, int is_first)
{
    __u16 port;
    if (protocol != PROTOCOL_UDP) return protocol == PROTOCOL_GRE;
    return is_first && !bpf_skb_load_bytes(skb, at + 2, &port, sizeof port) && port == bpf_htons(VXLAN_PORT);
}

// Finds the addresses of a GRE or VXLAN packet, and where it lies. Returns SOUND, NOT_TUNNELED, or why no tunnel can take it.
INLINE int read_outer(struct __sk_buff *skb, struct tunnel_key *key, struct layer *payload)
{
    if (skb->protocol == bpf_htons(ETH_P_IP)) {
        struct iphdr ip;
        if (bpf_skb_load_bytes(skb, ETH_HLEN, &ip, sizeof ip)) return NOT_TUNNELED;
        payload->start = ETH_HLEN + ip.ihl * 4;
        payload->end = ETH_HLEN + bpf_ntohs(ip.tot_len);
        if (!is_tunneled(skb, ip.protocol, payload->start, !(bpf_ntohs(ip.frag_off) & FRAGMENT_OFFSET))) return NOT_TUNNELED;
        *key = (struct tunnel_key){ ipv4_ends(ip.daddr, ip.saddr), ip.protocol };
        if (ip.version != 4 || ip.ihl < 5 || payload->end < payload->start || payload->end > skb->len) return MALFORMED;
        return !sums_up(skb, ETH_HLEN, payload->start) ? MALFORMED : bpf_ntohs(ip.frag_off) & FRAGMENTED ? UNSUPPORTED : SOUND;
    }

    struct ipv6hdr ip;
    if (skb->protocol != bpf_htons(ETH_P_IPV6) || bpf_skb_load_bytes(skb, ETH_HLEN, &ip, sizeof ip)) return NOT_TUNNELED;
    __u8 next = ip.nexthdr;
    __u32 at = ETH_HLEN + sizeof ip;
    payload->end = at + bpf_ntohs(ip.payload_len);

    // RFC 2473, 5.1: Linux sends a Tunnel Encapsulation Limit unless it is told not to.
    if (next == DESTINATION_OPTIONS) {
        next = frame_byte(skb, at);
        at += 8 + frame_byte(skb, at + 1) * 8;
    }

    int is_fragment = next == FRAGMENT_HEADER, is_first = !is_fragment || !(frame_byte(skb, at + 2) | frame_byte(skb, at + 3) >> 3);
    if (is_fragment) next = frame_byte(skb, at);
    if (!is_tunneled(skb, next, is_fragment ? at + 8 : at, is_first) || is_mapped(ip.daddr.s6_addr32)) return NOT_TUNNELED;
    __builtin_memcpy(key->ends.local, &ip.daddr, sizeof key->ends.local);
    __builtin_memcpy(key->ends.remote, &ip.saddr, sizeof key->ends.remote);
    key->protocol = next;
    payload->start = at;
    return ip.version != 6 || payload->end < at || payload->end > skb->len ? MALFORMED : is_fragment ? UNSUPPORTED : SOUND;
}

INLINE __u32 outer_size(struct ends *ends) { return is_mapped(ends->local) ? IPV4_HEADER : IPV6_HEADER; }

INLINE __u16 outer_type(struct ends *ends) { return is_mapped(ends->local) ? bpf_htons(ETH_P_IP) : bpf_htons(ETH_P_IPV6); }

// Counts what goes in, and returns a number for its outer packet.
INLINE __u16 count_out(struct tunnel *tunnel, __u32 bytes)
{
    __sync_fetch_and_add(&tunnel->bytes_out, bytes);
    return __sync_fetch_and_add(&tunnel->packets_out, 1);
}

INLINE void count_in(struct tunnel *tunnel, __u32 bytes)
{
    __sync_fetch_and_add(&tunnel->packets_in, 1);
    __sync_fetch_and_add(&tunnel->bytes_in, bytes);
}

// What has lost its outer headers comes in by the tunnel's device, and is looked up there.
INLINE int come_in(struct tunnel *tunnel, __u32 bytes)
{
    count_in(tunnel, bytes);
    return bpf_redirect(tunnel->device, BPF_F_INGRESS);
}

// The kernel writes the MAC addresses of what it sends to a gateway, but refuses a frame that is to a group's.
INLINE int go_out(struct __sk_buff *skb, __u32 way)
{
    __u8 unicast = 2;
    return bpf_skb_store_bytes(skb, 0, &unicast, 1, 0) ? discard(PORT_FAILED) : bpf_redirect_neigh(way, 0, 0, 0);
}

// Fills in the type, and the IP header that room has been made for. The flags are those of bpf_skb_store_bytes.
INLINE long write_outer(struct __sk_buff *skb, struct ends *ends, __u8 protocol, __u8 dscp, __u32 payload, __u16 id, __u64 flags)
{
    __u16 type = outer_type(ends);
    if (bpf_skb_store_bytes(skb, 2 * ETH_ALEN, &type, sizeof type, 0)) return -1;
    if (is_mapped(ends->local)) {
        struct iphdr ip = {
            .version = 4, .ihl = 5, .tos = dscp << 2, .tot_len = bpf_htons(sizeof ip + payload), .id = bpf_htons(id),
            .ttl = OUTER_HOP_LIMIT, .protocol = protocol,
        };
        ip.saddr = ends->local[3];
        ip.daddr = ends->remote[3];
        ip.check = ~fold(bpf_csum_diff(0, 0, (__u32 *)&ip, sizeof ip, 0));
        return bpf_skb_store_bytes(skb, ETH_HLEN, &ip, sizeof ip, flags);
    }

    __u32 head[] = { bpf_htonl(6 << 28 | dscp << 22), bpf_htonl(payload << 16 | protocol << 8 | OUTER_HOP_LIMIT) };
    return bpf_skb_store_bytes(skb, ETH_HLEN, head, sizeof head, flags)
        ?: bpf_skb_store_bytes(skb, ETH_HLEN + sizeof head, ends, sizeof *ends, flags);
}
