// Multicast domains (RFC 6037), and their unicast as MPLS in GRE (RFC 4797). Memory/Domains does the same in C#.
// A domain is a veth pair of its MTunnel and its provider side. What leaves by one changes shape as it comes in by the other.
#pragma once
#include "gre.h"

#define MAX_DOMAINS 1024
#define MAX_DOMAIN_ROWS (1 << 16)

enum { FIRST_LABEL = 1024, LABEL_SHIFT = 12, BOTTOM_OF_STACK = 0x100, LABEL_ENTRY = 4 };

// IPv4 addresses are in their mapped form.
struct stream {
    __u16 domain, family;
    __u32 source[4], group[4];
};

// The length counts the bits of the domain and the family too.
struct route {
    __u32 length;
    __u16 domain, family;
    __u32 address[4];
};

struct hop {
    __u32 router, label;
};

struct way {
    __u32 device, mtu;
};

// The cards of a chassis share these, and Linux/Domains/DomainRows.cs writes them.
// A domain's ends are its source and its default group, and its way is its provider side while it is up.
MAP(ARRAY, BPF_F_MMAPABLE, MAX_DOMAINS, 4, sizeof(struct tunnel)) fabric_domains SEC(".maps");
MAP(HASH, BPF_F_NO_PREALLOC, MAX_DOMAIN_ROWS, sizeof(struct stream), 4) fabric_streams SEC(".maps"); // to a data group
MAP(LPM_TRIE, BPF_F_NO_PREALLOC, MAX_ENTRIES, sizeof(struct route), sizeof(struct hop)) fabric_routes SEC(".maps");
MAP(HASH, BPF_F_NO_PREALLOC, MAX_DOMAIN_ROWS, 4, sizeof(struct hop)) fabric_labels SEC(".maps");
MAP(HASH, BPF_F_NO_PREALLOC, MAX_DOMAIN_ROWS / 4, 4, sizeof(struct way)) fabric_ways SEC(".maps"); // by a hop's router
MAP(HASH, BPF_F_NO_PREALLOC, MAX_DOMAIN_ROWS / 4, 4, 4) fabric_termini SEC(".maps"); // the addresses that take MPLS in GRE

INLINE int is_of_kind(struct port *port, __u32 kind) { return port && port->name >> KIND_SHIFT == kind; }

// Null unless it is up.
INLINE struct tunnel *domain_at(__u32 number)
{
    struct tunnel *domain = row(&fabric_domains, number);
    return domain && *(volatile __u32 *)&domain->way ? domain : 0;
}

// Sends the frame's packet to another router under one label. Returns TCX_CONSUME if it is dropped.
ONCE int send_labeled(struct __sk_buff *skb, __u32 source, struct hop *hop, __u32 ttl)
{
    struct layer inner = { ETH_HLEN, skb->len, skb->protocol };
    struct way *way = hop ? row(&fabric_ways, hop->router) : 0;
    if (!hop || !way || read_inner(skb, &inner) != SOUND) return discard(PORT_FAILED);
    if (IPV4_HEADER + GRE_HEADER + LABEL_ENTRY + inner.end - inner.start > way->mtu) return discard(TOO_BIG);
    struct ends ends = ipv4_ends(source, hop->router);
    __u32 entry = bpf_htonl(hop->label << LABEL_SHIFT | BOTTOM_OF_STACK | ttl);
    return wrap(skb, &inner, &ends, entry, bpf_get_prandom_u32()) ? discard(PORT_FAILED) : go_out(skb, way->device);
}

// Fills in the addresses of the frame's packet, which is whole.
INLINE void read_stream(struct __sk_buff *skb, struct stream *stream)
{
    stream->family = skb->protocol == bpf_htons(ETH_P_IPV6);
    if (stream->family == IPV6) {
        bpf_skb_load_bytes(skb, ETH_HLEN + 8, stream->source, sizeof stream->source + sizeof stream->group);
        return;
    }

    stream->source[2] = stream->group[2] = bpf_htonl(0xFFFF);
    bpf_skb_load_bytes(skb, ETH_HLEN + 12, &stream->source[3], 4);
    bpf_skb_load_bytes(skb, ETH_HLEN + 16, &stream->group[3], 4);
}

// The verdict on a frame that has left by an MTunnel. With TCX_CONTINUE it is in GRE, to be looked up at the provider side.
ONCE int enter_domain(struct __sk_buff *skb, __u32 number)
{
    struct tunnel *domain = domain_at(number);
    struct layer inner = { ETH_HLEN, skb->len, skb->protocol };
    int fault = read_inner(skb, &inner);
    if (!domain || fault != SOUND) return discard(domain ? fault : PORT_FAILED);
    struct stream stream = { number };
    read_stream(skb, &stream);

    __u32 source = domain->ends.local[3], length = inner.end - inner.start;
    if (!(frame_byte(skb, 0) & 1)) {
        struct route route = { 8 * (sizeof route - sizeof route.length), number, stream.family };
        __builtin_memcpy(route.address, stream.group, sizeof route.address);
        struct hop *hop = bpf_map_lookup_elem(&fabric_routes, &route);
        int verdict = hop ? send_labeled(skb, source, hop, OUTER_HOP_LIMIT) : discard(NO_TUNNEL);
        if (verdict != TCX_CONSUME) count_out(domain, length);
        return verdict;
    }

    __u32 *data_group = bpf_map_lookup_elem(&fabric_streams, &stream), group = data_group ? *data_group : domain->ends.remote[3];
    struct ends ends = ipv4_ends(source, group);
    __u8 mac[] = { 0x01, 0x00, 0x5E, group >> 8 & 0x7F, group >> 16, group >> 24 };
    return wrap(skb, &inner, &ends, 0, count_out(domain, length)) || bpf_skb_store_bytes(skb, 0, mac, ETH_ALEN, 0)
        ? discard(PORT_FAILED)
        : TCX_CONTINUE;
}

// The verdict on a copy that has left by a provider side. With TCX_CONTINUE it is a customer's, to be looked up at the MTunnel.
ONCE int leave_domain(struct __sk_buff *skb, __u32 number)
{
    struct tunnel *domain = domain_at(number);
    if (!domain) return discard(PORT_FAILED);
    struct tunnel_key key;
    struct layer layer = {};
    int fault = read_outer(skb, &key, &layer);
    if (fault == NOT_TUNNELED || key.protocol != PROTOCOL_GRE || key.ends.remote[3] == domain->ends.local[3]) return discard(NO_TUNNEL);
    if (fault != SOUND || (fault = read_gre(skb, &layer)) != SOUND) return discard(fault);

    // The only unicast on an MDT is PIM's, such as a Graft. Every PE gets it, and must not route it.
    int is_ipv4 = layer.type == bpf_htons(ETH_P_IP);
    if (!layer.is_group && frame_byte(skb, layer.start + (is_ipv4 ? 9 : 6)) != PROTOCOL_PIM) return discard(NO_TUNNEL);
    __u8 pim_routers[] = { is_ipv4 ? 0x01 : 0x33, is_ipv4 ? 0x00 : 0x33, is_ipv4 ? 0x5E : 0, 0, 0, 0xD };
    if (unwrap(skb, &layer, pim_routers)) return discard(PORT_FAILED);
    count_in(domain, layer.end - layer.start);
    return TCX_CONTINUE;
}

// Whether a sound outer packet is MPLS in GRE for this chassis, and so no tunnel's.
INLINE int is_labeled(struct __sk_buff *skb, struct tunnel_key *key, struct layer *gre)
{
    __u32 header;
    return key->protocol == PROTOCOL_GRE && is_mapped(key->ends.local) && gre->start + GRE_HEADER <= gre->end
        && !bpf_skb_load_bytes(skb, gre->start, &header, GRE_HEADER) && header == bpf_htonl(ETH_P_MPLS_UC)
        && row(&fabric_termini, key->ends.local[3]);
}

// Hands what is behind the label there to the stack of its VPN instance, or passes it on under another.
ONCE int take_labeled(struct __sk_buff *skb, __u32 start, __u32 end, __u32 local)
{
    __u32 entry;
    if (start + LABEL_ENTRY >= end || bpf_skb_load_bytes(skb, start, &entry, sizeof entry)) return discard(MALFORMED);
    entry = bpf_ntohl(entry);
    if (!(entry & BOTTOM_OF_STACK)) return discard(UNSUPPORTED);
    start += LABEL_ENTRY;
    struct layer inner = { start, end, frame_byte(skb, start) >> 4 == 4 ? bpf_htons(ETH_P_IP) : bpf_htons(ETH_P_IPV6) };
    if (read_inner(skb, &inner) != SOUND || inner.is_group) return discard(MALFORMED);

    __u32 label = entry >> LABEL_SHIFT, ttl = entry & 0xFF;
    struct hop *hop = row(&fabric_labels, label);
    if (hop) {
        if (ttl <= 1) return discard(TTL_EXPIRED);
        __u8 unicast[ETH_ALEN] = {};
        return unwrap(skb, &inner, unicast) ? discard(PORT_FAILED) : send_labeled(skb, local, hop, ttl - 1);
    }

    // Straight to the shadow, so that it cannot reach the public stack while there is none.
    struct tunnel *domain = domain_at(label - FIRST_LABEL);
    if (!domain) return discard(NO_TUNNEL);
    __u32 *shadow = row(&fabric_patches, domain->device);
    if (!shadow || unwrap(skb, &inner, domain->mac)) return discard(PORT_FAILED);
    count_in(domain, inner.end - inner.start);
    return bpf_redirect(*shadow, 0);
}
