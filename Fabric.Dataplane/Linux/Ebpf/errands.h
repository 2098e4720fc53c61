// What a card asks of a card on another host. Copies for its ports are gathered, so that it gets a frame once. link.h carries them.
#pragma once
#include "entries.h"

#define MAX_CARDS 64
#define MAX_CARD_PORTS 64
#define MAX_NOTES (1 << 14)

// The verifier checks a function that is not static once, and not again for each path that calls it, so the program loads quickly.
#define ONCE __noinline

// Device numbers that mean the same on every host (Linux/Hosts/FarDevices.cs). A port's has its slot and its bit in the low bytes.
enum { FAR = 1 << 30, TRUNK = FAR | 3 << 16, TRUNK_PEER };
enum { ERRAND_VERSION = 1 };
enum errand_kind { SEND_BRIDGED, SEND_ROUTED, FOR_STACK, FOR_GATEWAY, FOR_SNOOPER };

// On the wire this follows the UDP header, in little-endian order, and the frame follows it.
struct errand {
    __u8 version, kind, sender;
    __u8 entrance; // the bit of the sender's port that the frame came in by plus one, or 0
    __u16 vlan; // that it came in by
    __u16 tag;
    __u64 untagged, tagged; // the ports to send it by
};

struct link {
    __u32 addresses[MAX_CARDS]; // by slot
    __u32 devices[MAX_CARD_PORTS]; // of this card's ports, by bit
    __u32 way, way_mtu; // the device that has this card's address, or 0 in a chassis without a fabric link
    __u32 slot;
    __u32 steward; // its slot plus one, or 0 if it is this card
    __u32 notes; // how many have been written
    __u16 mtrace_ports[2];
};

// A clone cannot be given a header, so it takes the number of a note with it, as its mark.
struct note {
    __u32 number, slot;
    struct errand errand;
};

MAP(ARRAY, BPF_F_MMAPABLE, 1, 4, sizeof(struct link)) fabric_link SEC(".maps");
MAP(ARRAY, 0, MAX_NOTES, 4, sizeof(struct note)) fabric_notes SEC(".maps");

// Those being gathered: for each card the bridged one, and then for each the routed one. The last is for the steward.
MAP(PERCPU_ARRAY, 0, 2 * MAX_CARDS + 1, 4, sizeof(struct errand)) fabric_errands SEC(".maps");

INLINE int is_far(__u32 device) { return device & FAR; }

INLINE __u32 slot_of(__u32 device) { return device >> 8 & (MAX_CARDS - 1); }

INLINE __u64 bit_of(__u32 device) { return 1ULL << (device & (MAX_CARD_PORTS - 1)); }

// Returns 0 if the copy cannot go with the others, and so must go by the port's stand-in.
ONCE int gather(struct copy *copy, enum errand_kind kind, __u32 device, __u32 tag)
{
    __u32 slot = slot_of(device);
    struct errand *errand = row(&fabric_errands, kind * MAX_CARDS + slot);
    if (!copy || !errand) return 0;
    __u64 *cards = kind == SEND_ROUTED ? &copy->routed_cards : &copy->bridged_cards;
    if (!(*cards >> slot & 1)) *errand = (struct errand){ .kind = kind };
    if (tag && errand->tagged && errand->tag != tag) return 0;
    *cards |= 1ULL << slot;
    if (tag) errand->tag = tag;
    errand->tagged |= tag ? bit_of(device) : 0;
    errand->untagged |= tag ? 0 : bit_of(device);
    return 1;
}

// Sends the frame as it is now, with the errand of that row. Not 0 on failure.
ONCE int post(struct __sk_buff *skb, struct copy *copy, __u32 slot, __u32 index)
{
    struct link *link = row(&fabric_link, 0);
    struct errand *errand = row(&fabric_errands, index);
    if (!copy || !link || !errand) return -1;
    __u32 number = __sync_fetch_and_add(&link->notes, 1), mark = skb->mark;
    struct note *note = row(&fabric_notes, number % MAX_NOTES);
    if (!note) return -1;
    note->number = number;
    note->slot = slot;
    note->errand = *errand;
    note->errand.entrance = copy->entrance;
    note->errand.vlan = copy->from_vlan;
    skb->mark = number;
    long failed = bpf_clone_redirect(skb, TRUNK, 0);
    skb->mark = mark;
    struct card *card = failed ? row(&fabric_card, 0) : 0;
    if (card) __sync_fetch_and_add(&card->drops[PORT_FAILED], 1);
    return failed != 0;
}

struct round {
    struct __sk_buff *skb;
    struct copy *copy;
    __u64 cards;
    __u32 first;
};

static long post_one(__u32 slot, struct round *r)
{
    __u64 left = r->cards >> (slot & (MAX_CARDS - 1));
    if (left & 1) post(r->skb, r->copy, slot, r->first + slot);
    return left <= 1;
}

// Sends the frame once to each card that copies of that kind have been gathered for.
ONCE int dispatch(struct __sk_buff *skb, struct copy *copy, enum errand_kind kind)
{
    if (!copy) return 0;
    __u64 *cards = kind == SEND_ROUTED ? &copy->routed_cards : &copy->bridged_cards;
    struct round r = { skb, copy, *cards, kind * MAX_CARDS };
    *cards = 0;
    bpf_loop(MAX_CARDS, post_one, &r, 0);
    return 0;
}

// Returns 0 if the steward is this card.
ONCE int tell_steward(struct __sk_buff *skb, struct copy *copy, enum errand_kind kind)
{
    struct link *link = row(&fabric_link, 0);
    __u32 steward = link ? *(volatile __u32 *)&link->steward : 0;
    struct errand *errand = steward ? row(&fabric_errands, 2 * MAX_CARDS) : 0;
    if (!errand) return 0;
    *errand = (struct errand){ .kind = kind };
    post(skb, copy, steward - 1, 2 * MAX_CARDS);
    return 1;
}
