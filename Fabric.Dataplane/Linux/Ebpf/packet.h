// Reading a frame, and sending copies of it. Memory/Packet.cs does the same in C#.
#pragma once
#include "table.h"
#include <linux/if_ether.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <bpf/bpf_endian.h>

#define INLINE static __always_inline

enum { HOP_BY_HOP = 0, PROTOCOL_IGMP = 2, PROTOCOL_UDP = 17, FRAGMENT_HEADER = 44, PROTOCOL_ICMPV6 = 58, PROTOCOL_PIM = 103 };
enum { IGMP_QUERY = 0x11, PIM_V2_HELLO = 0x20, PIM_V2_JOIN_PRUNE = 0x23, UDP_HEADER = 8, FRAGMENT_OFFSET = 0x1FFF, FRAGMENTED = 0x3FFF };
enum { AUTO_RP_ANNOUNCE = 0xE0000127, AUTO_RP_DISCOVERY = 0xE0000128, AUTO_RP_PORT = 496, ALL_PIM_ROUTERS = 0xE000000D };
enum family { IPV4, IPV6, NO_FAMILY };
enum { TCX_CONTINUE = -1, TCX_CONSUME = 2 };
enum kind { OTHER, BAD, PROTOCOL, DATA };

// The bytes that routing changes: the MAC addresses, and four of the IP header that hold the TTL and any checksum.
struct rewrite {
    __u8 destination[ETH_ALEN], source[ETH_ALEN];
    __u32 hop;
};

// What is the same for every bridged copy of a frame.
struct copy {
    __u32 from; // the outlet that it came in by, or NOWHERE
    __u32 from_vlan; // the VLAN that has had it already, or 0
    __u32 priority, size;
    __u32 vni, is_from_tunnel; // in a VSI
    __u32 family; // of multicast data, or NO_FAMILY
    struct key key;
    __u32 entrance; // as in an errand
    __u64 bridged_cards, routed_cards; // the slots that errands are being gathered for
};

// The functions on the way to a copy share 512 bytes of stack, so this is kept outside it. A CPU forwards one frame at a time.
MAP(PERCPU_ARRAY, 0, 1, 4, sizeof(struct copy)) fabric_scratch SEC(".maps");

struct packet {
    struct __sk_buff *skb;
    struct card *card;
    struct port *in;
    struct item *items;
    struct copy *copy;
    struct rewrite original, routed;
    __u32 in_row, in_name, in_tag, domain_row, class, length, header, ttl, hop_offset, first, copies;
    __u8 has_routable_source, is_auto_rp, is_query, is_join_prune, is_rewritten, denied;
};

INLINE void *row(void *map, __u32 index) { return bpf_map_lookup_elem(map, &index); }

INLINE struct page *page_of(__u32 index)
{
    void *map = row(&fabric_heap, index / PAGE_WORDS);
    return map ? row(map, 0) : 0;
}

INLINE void drop(struct packet *p, enum drop reason) { __sync_fetch_and_add(&p->card->drops[reason], 1); }

INLINE __u8 byte_at(struct packet *p, __u32 offset)
{
    __u8 value;
    return bpf_skb_load_bytes(p->skb, ETH_HLEN + offset, &value, 1) ? 0 : value;
}

INLINE __u16 fold(__u32 sum)
{
    sum = (sum & 0xFFFF) + (sum >> 16);
    return sum + (sum >> 16);
}

INLINE enum kind protocol(struct packet *p, enum punt_class class)
{
    p->class = class;
    return PROTOCOL;
}

INLINE enum kind membership(struct packet *p, int is_query)
{
    p->is_query = is_query;
    return protocol(p, MEMBERSHIP);
}

INLINE enum kind pim(struct packet *p, __u8 type, int is_whole)
{
    p->is_join_prune = is_whole && type == PIM_V2_JOIN_PRUNE;
    return protocol(p, type == PIM_V2_HELLO ? HELLO : PIM);
}

INLINE enum kind parse_ipv4(struct packet *p)
{
    union { struct iphdr ip; __u32 words[15]; } h = {};
    if (bpf_skb_load_bytes(p->skb, ETH_HLEN, &h, sizeof h.ip)) return BAD;
    __u32 group = bpf_ntohl(h.ip.daddr), network = bpf_ntohl(h.ip.saddr) >> 24;
    __u64 header = h.ip.ihl * 4;

    // A multicast tunnel carries PIM's unicast under a group's MAC address, and UDP to all PIM routers announces a data MDT.
    if (group >> 28 != 0xE && h.ip.protocol != PROTOCOL_PIM) return OTHER;
    if (h.ip.protocol == PROTOCOL_UDP && group == ALL_PIM_ROUTERS) return protocol(p, PIM);
    if (h.ip.protocol == PROTOCOL_IGMP) return membership(p, byte_at(p, header) == IGMP_QUERY);
    if (h.ip.protocol == PROTOCOL_PIM) return pim(p, byte_at(p, header), !(bpf_ntohs(h.ip.frag_off) & FRAGMENTED));
    if (group >> 8 == 0xE00000) return OTHER;

    p->length = bpf_ntohs(h.ip.tot_len);
    if (h.ip.version != 4 || header < sizeof h.ip || p->length < header || ETH_HLEN + p->length > p->skb->len) return BAD;
    if (header > sizeof h.ip && bpf_skb_load_bytes(p->skb, ETH_HLEN, &h, header)) return BAD;
    if (fold(bpf_csum_diff(0, 0, h.words, sizeof h.words, 0)) != 0xFFFF) return BAD;

    if ((group == AUTO_RP_ANNOUNCE || group == AUTO_RP_DISCOVERY) && h.ip.protocol == PROTOCOL_UDP) {
        int has_udp_header = !(bpf_ntohs(h.ip.frag_off) & FRAGMENT_OFFSET) && p->length >= header + UDP_HEADER;
        p->is_auto_rp = has_udp_header && (byte_at(p, header + 2) << 8 | byte_at(p, header + 3)) == AUTO_RP_PORT;
        p->class = PIM;
    }

    p->copy->key.source[2] = p->copy->key.group[2] = bpf_htonl(0xFFFF);
    p->copy->key.source[3] = h.ip.saddr;
    p->copy->key.group[3] = h.ip.daddr;
    p->header = header;
    p->ttl = h.ip.ttl;
    p->has_routable_source = network > 0 && network < 224 && network != 127; // RFC 1812, 5.3.7

    __u8 mac[] = { 0x01, 0x00, 0x5E, group >> 16 & 0x7F, group >> 8, group };
    __builtin_memcpy(p->routed.destination, mac, ETH_ALEN);
    p->hop_offset = ETH_HLEN + 8;
    p->original.hop = h.words[2];
    h.ip.ttl--;
    h.ip.check = 0;
    h.ip.check = ~fold(bpf_csum_diff(0, 0, h.words, sizeof h.words, 0));
    p->routed.hop = h.words[2];
    return DATA;
}

INLINE enum kind parse_ipv6(struct packet *p)
{
    union { struct ipv6hdr ip; __u32 words[10]; } h;
    if (bpf_skb_load_bytes(p->skb, ETH_HLEN, &h, sizeof h)) return BAD;
    __u8 *group = h.ip.daddr.s6_addr, next = h.ip.nexthdr;
    if (group[0] != 0xFF && next != PROTOCOL_PIM) return OTHER;
    p->header = sizeof h;
    if (next == HOP_BY_HOP) {
        next = byte_at(p, sizeof h);
        p->header += 8 + byte_at(p, sizeof h + 1) * 8;
    }

    if (next == PROTOCOL_PIM) return pim(p, byte_at(p, p->header), 1);
    if (next == FRAGMENT_HEADER && byte_at(p, p->header) == PROTOCOL_PIM) return protocol(p, PIM);
    if (next == PROTOCOL_ICMPV6) {
        __u8 type = byte_at(p, p->header);
        if (type == 130 || type == 131 || type == 132 || type == 143) return membership(p, type == 130);
    }

    __u32 *to = h.ip.daddr.s6_addr32;
    int is_to_pim_routers = to[0] == bpf_htonl(0xFF020000) && !(to[1] | to[2]) && to[3] == bpf_htonl(0xD);
    if (h.ip.nexthdr == PROTOCOL_UDP && is_to_pim_routers) return protocol(p, PIM);
    if ((group[1] & 0xF) <= 2) return OTHER;
    p->length = sizeof h + bpf_ntohs(h.ip.payload_len);
    if (h.ip.version != 6 || p->length < p->header || ETH_HLEN + p->length > p->skb->len) return BAD;

    __builtin_memcpy(p->copy->key.source, &h.ip.saddr, sizeof p->copy->key.source);
    __builtin_memcpy(p->copy->key.group, group, sizeof p->copy->key.group);
    __u32 network = bpf_ntohl(p->copy->key.source[0]);
    p->ttl = h.ip.hop_limit;
    p->has_routable_source = (network | p->copy->key.source[1]) && network >> 24 != 0xFF && network >> 22 != 0x3FA; // RFC 4291, 2.5

    __u8 mac[] = { 0x33, 0x33, group[12], group[13], group[14], group[15] };
    __builtin_memcpy(p->routed.destination, mac, ETH_ALEN);
    p->hop_offset = ETH_HLEN + 4;
    p->original.hop = h.words[1];
    h.ip.hop_limit--;
    p->routed.hop = h.words[1];
    return DATA;
}

// Not inlined, so that the headers that it reads take no stack while copies are made.
static __noinline enum kind parse(struct packet *p)
{
    if (p->skb->vlan_present || !(p->original.destination[0] & 1)) return OTHER;
    if (p->skb->protocol == bpf_htons(ETH_P_IP)) return parse_ipv4(p);
    return p->skb->protocol == bpf_htons(ETH_P_IPV6) ? parse_ipv6(p) : OTHER;
}

// Every copy is a clone of the one packet, so each item first puts the headers as it needs them.
INLINE long set_headers(struct packet *p, int routed)
{
    if (!routed && !p->is_rewritten) return 0;
    struct rewrite *headers = routed ? &p->routed : &p->original;
    p->is_rewritten = 1;
    long failed = bpf_skb_store_bytes(p->skb, 0, headers, 2 * ETH_ALEN, 0)
        ?: bpf_skb_store_bytes(p->skb, p->hop_offset, &headers->hop, sizeof headers->hop, BPF_F_RECOMPUTE_CSUM);
    if (!failed) p->is_rewritten = routed;
    return failed;
}

// Two service tags carry 32 bits to whoever is behind a device of the forwarder's own.
INLINE long push_word(struct __sk_buff *skb, __u32 word)
{
    if (bpf_skb_vlan_push(skb, bpf_htons(ETH_P_8021AD), word)) return -1;
    long failed = bpf_skb_vlan_push(skb, bpf_htons(ETH_P_8021AD), word >> 16);
    if (failed) bpf_skb_vlan_pop(skb);
    return failed;
}

// Returns 0 if there is none.
INLINE __u32 pop_word(struct __sk_buff *skb)
{
    __u32 high = skb->vlan_tci;
    if (!skb->vlan_present || bpf_skb_vlan_pop(skb)) return 0;
    __u32 low = skb->vlan_tci;
    return !skb->vlan_present || bpf_skb_vlan_pop(skb) ? 0 : high << 16 | low;
}

// Not 0 on failure; bpf_clone_redirect also fails with positive codes.
INLINE long transmit(struct __sk_buff *skb, __u32 device, __u16 tag_type, __u16 tag)
{
    if (tag && bpf_skb_vlan_push(skb, bpf_htons(tag_type), tag)) return -1;
    long failed = bpf_clone_redirect(skb, device, 0);
    if (tag) bpf_skb_vlan_pop(skb);
    return failed;
}
