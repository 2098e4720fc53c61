// Finding an entry, and counting for it.
#pragma once
#include "packet.h"

INLINE struct slot *find_exactly(struct key *key)
{
    __u32 *found = bpf_map_lookup_elem(&fabric_entries, key);
    if (!found) return 0;
    __u32 index = *(volatile __u32 *)found;
    struct page *page = page_of(index);
    return page ? (struct slot *)&page->words[index & (PAGE_WORDS - 4)] : 0;
}

INLINE void make_any_source(struct key *key, __u32 family)
{
    key->source[0] = key->source[1] = key->source[3] = 0;
    if (family == IPV6) key->source[2] = 0;
}

// First by the source, then by any. That is the key's source if nothing is found.
INLINE struct slot *find(struct key *key, __u32 family)
{
    struct slot *slot = find_exactly(key);
    if (slot) return slot;
    make_any_source(key, family);
    return find_exactly(key);
}

INLINE __u64 list_of(struct slot *slot) { return *(volatile __u64 *)&slot->list; }

INLINE void count(struct slot *slot, __u32 bytes, __u32 copies)
{
    __sync_fetch_and_add(&slot->packets, 1);
    __sync_fetch_and_add(&slot->bytes, bytes);
    __sync_fetch_and_add(&slot->copies, copies);
}
