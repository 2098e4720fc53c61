// VLANs and VSIs: who is let in, learning, and where a frame goes. Memory/MemoryBridge.cs and Replicator.cs do the same in C#.
#pragma once
#include "members.h"

enum { VLAN_BITS = 0xFFF };

INLINE int is_same_mac(__u8 *a, __u8 *b) { return !((*(__u32 *)a ^ *(__u32 *)b) | (*(__u16 *)(a + 4) ^ *(__u16 *)(b + 4))); }

// IEEE 802.1Q, 8.6.3: no bridge passes these on. The first address is left out, since this bridge runs no spanning tree.
INLINE int is_for_the_link_alone(__u8 *mac)
{
    return *(__u32 *)mac == bpf_htonl(0x0180C200) && !mac[4] && mac[5] > 0 && mac[5] <= 0xF;
}

// The next three rewrite a key into those of BridgeKeys.cs.
INLINE struct slot *find_routers(struct key *key, __u32 family)
{
    key->group[0] = family == IPV6 ? bpf_htonl(0xFF020000) : 0;
    key->group[1] = 0;
    key->group[2] = key->source[2];
    key->group[3] = bpf_htonl(family == IPV6 ? 2 : 0xE0000002);
    return find_exactly(key);
}

INLINE struct slot *find_unknown(struct key *key, __u32 family)
{
    key->source[2] = family == IPV6 ? 0 : bpf_htonl(0xFFFF);
    __builtin_memcpy(key->group, key->source, sizeof key->group);
    return find_exactly(key);
}

INLINE struct slot *find_mac(struct __sk_buff *skb, struct key *key)
{
    *key = (struct key){ key->domain, .group[1] = bpf_htonl(1) };
    return bpf_skb_load_bytes(skb, 0, (__u8 *)key->group + 10, ETH_ALEN) ? 0 : find_exactly(key);
}

// Sends a frame for a group into one VLAN: as its entry says, or its static MAC address, or what goes for unknown groups; or to all.
ONCE int spread(struct __sk_buff *skb, __u32 id, struct copy *copy)
{
    struct vlan *vlan = row(&fabric_vlans, id);
    if (!vlan || !copy) return 0;
    __u32 family = copy->family, is_snooped = family != NO_FAMILY && vlan->snooping[family & 1];
    struct key key = copy->key;
    key.domain = vlan->name;

    struct slot *slot = is_snooped ? find(&key, family) : 0;
    __u64 routers = 0;
    if (slot) {
        make_any_source(&key, family);
        struct slot *found = find_routers(&key, family);
        if (found) routers = list_of(found);
    } else {
        if (vlan->has_static_macs) slot = find_mac(skb, &key);
        if (!slot && is_snooped) slot = find_unknown(&key, family);
    }

    __u64 list = slot ? list_of(slot) : members_of(vlan);
    __u32 copies = flood(skb, copy, list, 0) + flood(skb, copy, routers, list);
    if (copy->bridged_cards) dispatch(skb, copy, SEND_BRIDGED);
    if (slot) count(slot, copy->size, copies);
    return copies;
}

struct tour {
    struct __sk_buff *skb;
    struct copy *copy;
    __u32 first, copies;
};

static long spread_in_sub_vlan(__u32 index, struct tour *t)
{
    struct item *sub = item_at(t->first + index);
    if (sub && sub->vlan != t->copy->from_vlan) t->copies += spread(t->skb, sub->vlan, t->copy);
    return 0;
}

INLINE int is_routed(__u32 id)
{
    struct vlan *vlan = row(&fabric_vlans, id);
    return vlan && vlan->gateway;
}

// Sends what a Vlan-interface has for many stations into its VLAN, or into each sub-VLAN of a super VLAN.
INLINE __u32 spread_from_router(struct __sk_buff *skb, __u32 id, struct copy *copy)
{
    struct vlan *vlan = row(&fabric_vlans, id);
    if (!vlan) return 0;
    if (!vlan->is_super) return spread(skb, id, copy);
    __u64 subs = members_of(vlan);
    struct tour t = { skb, copy, subs };
    bpf_loop(subs >> 32, spread_in_sub_vlan, &t, 0);
    return t.copies;
}

INLINE int is_vsi(__u32 id) { return id >= MAX_VLANS; }

// What every card calls a bridge. A VSI's row differs from card to card.
INLINE __u32 number_of(__u32 id, struct vlan *vlan) { return is_vsi(id) ? vlan->name : id; }

static __noinline void learn(struct packet *p, __u32 under, __u32 bridge)
{
    struct station_key key = { .bridge = under };
    __builtin_memcpy(key.mac, p->original.source, ETH_ALEN);
    struct station here = { p->in_name, p->in->device, bpf_ktime_get_ns(), bridge, p->in_tag };
    struct station *known = bpf_map_lookup_elem(&fabric_macs, &key);
    if (known) *known = here;
    else bpf_map_update_elem(&fabric_macs, &key, &here, BPF_NOEXIST);
}

INLINE __u32 vsi_of(__u32 circuit)
{
    __u32 *id = row(&fabric_circuits, circuit);
    return id ? *id : 0;
}

// Finds the bridge of a frame that came in by that port, aggregate or tunnel, and takes off the tag or label that names it.
// Returns the bridge's row, which is 0 if there is none, and above it the tag that its member has.
ONCE __u32 classify(struct __sk_buff *skb, __u32 port, __u32 pvid, struct copy *copy)
{
    struct port *in = row(&fabric_ports, port);
    if (!in || !copy) return 0;
    copy->is_from_tunnel = is_tunnel(in);
    if (is_tunnel(in)) return vsi_of(OF_VNI | (pop_word(skb) ^ VNI_IS_VALID));

    int is_tagged = skb->vlan_present && skb->vlan_proto == bpf_htons(ETH_P_8021Q);
    __u32 tag = is_tagged ? skb->vlan_tci : 0, vlan = tag & VLAN_BITS, found = 0;
    if (in->has_had_circuits) {
        if (vlan && (found = vsi_of(port << 16 | S_VID << 12 | vlan))) found |= vlan << 16;
        else if ((found = vsi_of(port << 16 | (vlan ? TAGGED : UNTAGGED) << 12) ?: vsi_of(port << 16 | DEFAULT << 12)) && vlan)
            return found;
    }

    copy->priority = tag & ~VLAN_BITS;
    return is_tagged && bpf_skb_vlan_pop(skb) ? 0 : found ?: (__u32)ANY_TAG << 16 | (vlan ?: pvid);
}

// The row that stands for a port in VLANs: its aggregate's, if it has one.
INLINE __u32 bridge_row(struct port *port, __u32 own) { return port->aggregate ? port->aggregate - 1 : own; }

// Whether the port may send this frame in that bridge. If so its source is learned, in a sub-VLAN for the super VLAN too.
INLINE int admit(struct packet *p, __u32 id, struct vlan *vlan)
{
    __u16 *source = (__u16 *)p->original.source;
    __u32 port = bridge_row(p->in, p->in_row);
    struct port *named = row(&fabric_ports, port);
    struct item *member = vlan->is_super ? 0 : member_at(members_of(vlan), port, p->in_tag);
    if (p->original.source[0] & 1 || !(source[0] | source[1] | source[2])) drop(p, MALFORMED);
    else if (!member || !named) drop(p, is_tunnel(p->in) ? UNKNOWN_VNI : NOT_IN_VLAN);
    else if (is_tunnel(p->in) && p->skb->vlan_present && !vlan->carries_tags) drop(p, UNSUPPORTED); // RFC 7348, 6.1
    else {
        p->in_name = named->name;
        p->denied = member->denied;
        p->copy->from = outlet_of(member);
        p->copy->from_vlan = id;
        p->copy->vni = vlan->vni;
        learn(p, number_of(id, vlan), number_of(id, vlan));
        if (vlan->super) learn(p, vlan->super, id);
        return 1;
    }

    return 0;
}

// Sends a frame to the port where its destination was last seen. Returns 0 if there is none, or it fails.
ONCE int switch_unicast(struct __sk_buff *skb, __u32 id, struct copy *copy)
{
    struct vlan *vlan = row(&fabric_vlans, id);
    if (!vlan) return 0;
    struct station_key key = { .bridge = number_of(id, vlan) };
    struct card *card = row(&fabric_card, 0);
    if (!copy || !card || bpf_skb_load_bytes(skb, 0, key.mac, ETH_ALEN) || key.mac[0] & 1) return 0;
    struct station *known = bpf_map_lookup_elem(&fabric_macs, &key);
    __s64 aging = card->mac_aging;
    if (!known || (aging && (__s64)(bpf_ktime_get_ns() - known->seen) >= aging)) return 0;

    if (known->bridge != key.bridge && (!(vlan = row(&fabric_vlans, known->bridge)) || vlan->super != id)) return 0;
    __u32 *found = row(&fabric_devices, known->device);
    struct port *port = found ? row(&fabric_ports, *found) : 0;
    if (!found || !port) return 0;
    struct item *member = member_at(members_of(vlan), bridge_row(port, *found), known->tag);
    if (!member) return 0;
    int is_done = outlet_of(member) == copy->from || send_to_member(skb, member->port, member->vlan, copy) != FAILED;
    if (copy->bridged_cards) dispatch(skb, copy, SEND_BRIDGED);
    if (is_done) return 1;
    bpf_map_delete_elem(&fabric_macs, &key);
    return 0;
}
