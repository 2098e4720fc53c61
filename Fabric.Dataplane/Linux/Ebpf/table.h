// The maps of one line card. Layout.cs declares the same structures, and its Version changes with any of them.
#pragma once
#include <linux/bpf.h>
#include <bpf/bpf_helpers.h>

#define MAX_ENTRIES (1 << 20)
#define MAX_PORTS 4096
#define MAX_VLANS 4096
#define MAX_VSIS 1024
#define MAX_CIRCUITS (1 << 14)
#define MAX_BUNDLED 32
#define MAX_STATIONS (1 << 16)
#define MAX_PAGES 128
#define PAGE_WORDS (1 << 18)
#define RECORD_BYTES 16448

enum { KIND_SHIFT = 27, KIND_MTUNNEL = 3, KIND_PROVIDER_SIDE = 4, KIND_TUNNEL = 6 }; // of an interface's name
enum action { BRIDGE = 1, ROUTE, PUNT };
enum drop {
    MALFORMED, NO_ENTRY, TTL_EXPIRED, TOO_BIG, PORT_FAILED, PUNT_LIMITED, NOT_IN_VLAN, SOURCE_DENIED, NO_TUNNEL, UNSUPPORTED, UNKNOWN_VNI
};
enum encapsulation { S_VID = 1, UNTAGGED, TAGGED, DEFAULT };
enum punt_class { HELLO, PIM, MEMBERSHIP, MISS, ENTRY };
enum punt_reason { REASON_PROTOCOL = 1, REASON_MISS, REASON_ENTRY, REASON_SNOOPED };
enum snooping { SNOOPS_MEMBERSHIP = 1, SNOOPS_PIM = 2 };

struct chassis {
    __u32 snooping_tap;
};

struct card {
    __u32 protocol_tap, data_tap;
    __u64 drops[16];
    struct { __u64 interval, window; } limits[8]; // nanoseconds, by punt_class
    __u64 mac_aging; // nanoseconds, or 0 for never
};

struct port {
    __u32 name, domain, device, mtu;
    __u8 mac[6], is_set, is_local;
    __u16 pvid; // of a port that bridges: the VLAN of its untagged frames
    __u16 vlan; // of a Vlan-interface
    __u16 aggregate; // the row of the aggregate that it is a port of plus one, or 0
    __u16 bundled; // of an aggregate: how many ports it has
    __u64 full_at[8]; // when each punt_class's token bucket is full again
    __u16 bundle[MAX_BUNDLED]; // their rows
    __u64 received, sent; // multicast data that was looked up in its domain, and that was routed out by it
    __u8 has_had_circuits;
    __u8 minimum_ttl, minimum_hop_limit; // what a routed copy must have more than
};

// A bridge. A VLAN's row is its number, and a VSI's is any from MAX_VLANS on.
struct vlan {
    __u64 members; // a list, as in a slot; of a super VLAN, its sub-VLANs
    __u32 name; // the domain of its own entries
    __u32 peer; // the device by which its Vlan-interface's frames come in
    __u32 vni; // of a VSI
    __u16 gateway; // the row of its Vlan-interface plus one, or 0
    __u16 super; // of a sub-VLAN
    __u8 is_set, is_super, has_static_macs;
    __u8 snooping[2]; // by family
    __u8 carries_tags; // of a VSI: whether a frame from a tunnel may have one
};

// In fabric_devices, marks a VLAN whose peer the device is, in place of a port.
#define PEER_OF_VLAN (1 << 16)

// In fabric_circuits, marks a VNI in place of a port's row, an encapsulation and a tag, which have 16, 4 and 12 bits.
#define OF_VNI (1 << 30)

struct station_key {
    __u32 bridge; // a VLAN's number or a VSI's name
    __u8 mac[6], spare[2];
};

// Rows differ from card to card, so the port is given by its name and its device.
struct station {
    __u32 name, device;
    __u64 seen;
    __u32 bridge; // as in its key, but under a super VLAN's key its sub-VLAN
    __u32 tag; // of its circuit, or ANY_TAG in a VLAN
};

// IPv4 addresses are in their mapped form, so both families share the table.
struct key {
    __u32 domain, source[4], group[4];
};

// Replacing a hash element loses packets, so a key leads to a slot that never moves, and a list is swapped by one store.
struct slot {
    __u64 list; // the heap index of its first item, and above it the number of items
    __u64 packets, bytes, copies;
};

struct item {
    __u16 port, vlan;
    __u8 action;
    __u8 denied; // of a VLAN's member: a bit for each family whose data may not come in by it
    __u8 encapsulation; // of a VSI's member
    __u8 spare;
};

// The heap holds slots and lists, each aligned to its size. It grows by a page at a time.
struct page {
    __u64 words[PAGE_WORDS];
};

#define MAP(kind, flags, entries, key_bytes, value_bytes) struct { \
    __uint(type, BPF_MAP_TYPE_##kind); __uint(map_flags, flags); __uint(max_entries, entries); \
    __uint(key_size, key_bytes); __uint(value_size, value_bytes); }

MAP(ARRAY, BPF_F_MMAPABLE, 1, 4, sizeof(struct card)) fabric_card SEC(".maps");
MAP(ARRAY, BPF_F_MMAPABLE, MAX_PORTS, 4, sizeof(struct port)) fabric_ports SEC(".maps");
MAP(HASH, BPF_F_NO_PREALLOC, 2 * MAX_PORTS, 4, 4) fabric_devices SEC(".maps"); // device to port
MAP(HASH, BPF_F_NO_PREALLOC, MAX_ENTRIES, sizeof(struct key), 4) fabric_entries SEC(".maps"); // key to slot
MAP(ARRAY, BPF_F_MMAPABLE, MAX_VLANS + MAX_VSIS, 4, sizeof(struct vlan)) fabric_vlans SEC(".maps");
MAP(HASH, BPF_F_NO_PREALLOC, MAX_CIRCUITS, 4, 4) fabric_circuits SEC(".maps"); // to a VSI's row

// An interface of a VPN instance has a shadow in that instance's namespace. Its device and the shadow's peer each lead to the other.
// The cards of a chassis share this.
MAP(HASH, BPF_F_NO_PREALLOC, 4 * MAX_PORTS, 4, 4) fabric_patches SEC(".maps");

// The cards of a chassis share these two. An address ages by its time stamp and is displaced by newer ones, so no process need run.
MAP(ARRAY, BPF_F_MMAPABLE, 1, 4, sizeof(struct chassis)) fabric_chassis SEC(".maps");
MAP(LRU_HASH, 0, MAX_STATIONS, sizeof(struct station_key), sizeof(struct station)) fabric_macs SEC(".maps");

struct {
    __uint(type, BPF_MAP_TYPE_ARRAY_OF_MAPS);
    __uint(max_entries, MAX_PAGES);
    __uint(key_size, 4);
    __array(values, MAP(ARRAY, BPF_F_MMAPABLE, 1, 4, sizeof(struct page)));
} fabric_heap SEC(".maps");

// Only the card's process reads this (CardRecord.cs). It is here so that it lives exactly as long as the table.
MAP(ARRAY, BPF_F_MMAPABLE, 1, 4, RECORD_BYTES) fabric_record SEC(".maps");
