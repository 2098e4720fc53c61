using System.Globalization;
using System.Numerics;
using Fabric.Protocols.Policies;
using Fabric.Protocols.Vpns;
using static Fabric.Protocols.Commands.Syntax.Parameter;

namespace Fabric.Protocols.Commands.Syntax;

/// <summary>The kinds of value that a syntax may name. Addresses are of the command's family.</summary>
internal static class Parameters
{
    public static Parameter Named(string kind, Family family) => kind switch
    {
        "address" => AddressOf(family, "an IP address", _ => true),
        "unicast" => AddressOf(family, "a unicast address", address => address.IsUnicast),
        "group" => AddressOf(family, "a multicast group address", address => address.IsMulticast),
        "link-local" => AddressOf(family, "a link-local address", address => address.IsLinkLocal),
        "endpoint" => new("X.X.X.X|X:X::X:X", "a unicast address that is not link-local", word =>
            Address.TryParse(word, out var end) && end is { IsUnicast: true, IsLinkLocal: false } ? new Value(end, $"{end}") : null),
        "mask" => Mask(family, length => new(length, $"{length}")),
        "subnet" => PrefixOf(family, own => new(own, family.Pick($"{own.Address} {Dotted(own)}", $"{own}"))),
        "network" => PrefixOf(family, prefix => new(prefix.Network, $"{prefix.Network.Address} {prefix.Length}")),
        "groups" => PrefixOf(family, prefix => prefix.Network is { Address.IsMulticast: true, Last.IsMulticast: true } groups
            ? new(groups, $"{groups.Address} {groups.Length}")
            : null, "a multicast group address"),
        "pattern" => family.Pick(Wildcarded(), PrefixOf(family, prefix => new(AddressPattern.Of(prefix), $"{prefix.Network}"))),
        "interface" => Interface(),
        "ports" => RangeList.Of(Interface(), RangeList.Ports),
        "interfaces" => RangeList.Of(Interface(), RangeList.Interfaces),
        "own-address" => new("X.X.X.X|X:X::X:X", "an IPv4 or IPv6 address that is no group's", word =>
            Address.TryParse(word, out var own) && own is { IsMulticast: false, IsLinkLocal: false } ? new Value(own, $"{own}") : null),
        "user" => new("STRING<1-55>", "a user's name of 1 to 55 letters, digits, '.', '-', '_' and '@'", word =>
            word.Length <= 55 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || ".-_@".Contains(letter))
                ? new Value(word, word)
                : null),
        "cfg" => new("FILE.cfg", "a file's name that ends in .cfg", word =>
            word.EndsWith(".cfg", StringComparison.Ordinal) ? new Value(word, word) : null),
        "vlans" => RangeList.Of(Number(1, InterfaceName.MaxVlan), RangeList.Numbers),
        "mac" => Mac(),
        "null0" => Null0(),
        "name" => new("STRING<1-63>", "a name of 1 to 63 characters", word => word.Length <= 63 ? new Value(word, word) : null),
        "vpn" => new("STRING<1-31>", "a VPN instance's name of 1 to 31 ASCII characters",
            word => word.Length <= 31 && word.All(letter => letter is > ' ' and <= '~') ? new Value(word, word) : null),
        "vpn-tag" => Tag(tag => new(tag, $"{tag}")),
        "vpn-tags" => Tags([]),
        "as" => Number(1, uint.MaxValue) with { Read = word => AsNumber(word) is { } number ? new Value(number, $"{number}") : null },
        "as-path" => AsNumbers([]),
        "peer-address" => new("X.X.X.X|X:X::X:X", "a unicast address that is not link-local, or a subnet of them", PeerAddress),
        "peer-group" => new("STRING<1-47>", "a group's name, which begins with a letter", word => PeerGroup(word)),
        "peer" => new("X.X.X.X|X:X::X:X|STRING<1-47>", "a peer's address or a group's name", word => PeerAddress(word) ?? PeerGroup(word)),
        _ when kind.Split("..") is [var least, var most] => Number(Whole(least)!.Value, Whole(most)!.Value),
        _ when kind.Split('-') is ["word", var most] => Word(Whole(most)!.Value),
        _ when kind.Split('-') is ["text", var most] => Text(Whole(most)!.Value),
        _ => throw new FormatException($"'{kind}' is not a kind of value."),
    };

    private static long? Whole(string word) => long.TryParse(word, NumberStyles.None, null, out var number) ? number : null;

    private static Parameter Number(long least, long most) => new($"INTEGER<{least}-{most}>", $"a number from {least} to {most}",
        word => Whole(word) is { } number && number >= least && number <= most ? new Value(number, $"{number}") : null);

    /// <summary>As text, because a group's name may stand in its place. A mask makes it a subnet of dynamic peers.</summary>
    private static Result? PeerAddress(string word)
    {
        if (Prefix.TryParse(word, out var subnet)) return PeerSubnet(subnet);
        if (!Address.TryParse(word, out var peer) || PeerSubnet(Prefix.Host(peer)) is null) return null;
        var mask = Mask(peer.Family, length => PeerSubnet(new(peer, (int)length)));
        return peer.IsAny ? new Partial(mask) : new Value($"{peer}", $"{peer}") { More = mask };
    }

    private static Value? PeerSubnet(Prefix subnet) => MayHavePeers(subnet.Address) && MayHavePeers(subnet.Network.Address)
        ? new($"{subnet.Network}", $"{subnet.Network.Address} {subnet.Length}")
        : null;

    private static bool MayHavePeers(Address address) => address is { IsAny: true } or { IsUnicast: true, IsLinkLocal: false };

    private static Value? PeerGroup(string word) =>
        word.Length <= 47 && char.IsAsciiLetter(word[0]) && !word.AsSpan().ContainsAny(':', ' ') ? new(word, word) : null;

    /// <summary>Plain, or as two halves with a dot between them (RFC 5396).</summary>
    private static long? AsNumber(string word) => word.Split('.').Select(Whole).ToArray() switch
    {
        [> 0 and <= uint.MaxValue and var plain] => plain,
        [> 0 and <= ushort.MaxValue and var high, <= ushort.MaxValue and var low] => high << 16 | low,
        _ => null,
    };

    private static Parameter AsNumbers(ValueList<uint> before) => Number(1, uint.MaxValue) with
    {
        Read = word => AsNumber(word) is { } number && (ValueList<uint>)[.. before, (uint)number] is var all
            ? new Value(all, string.Join(' ', all)) { More = all.Count < 32 ? AsNumbers(all) : null }
            : null,
    };

    private static Parameter Word(long most) =>
        new($"STRING<1-{most}>", $"a word of 1 to {most} characters", word => word.Length <= most ? new Value(word, word) : null);

    private static Parameter Tag(Func<VpnTag, Value> value) => new(
        "ASN:nn|X.X.X.X:nn", "an AS number or an IPv4 address, a colon and a number, such as 100:1",
        word => VpnTag.Parse(word) is { } tag ? value(tag) : null);

    private static Parameter Tags(ValueList<VpnTag> before) => Tag(tag =>
    {
        ValueList<VpnTag> all = [.. before, tag];
        return new(all, string.Join(' ', all)) { More = all.Count < 8 ? Tags(all) : null };
    });

    private static Parameter Text(long most) =>
        new("TEXT", $"text of 1 to {most} characters", text => text.Length <= most ? new Value(text, text) : null) { IsText = true };

    private static Address? AddressIn(Family family, string word) =>
        Address.TryParse(word, out var address) && address.Family == family ? address : null;

    private static Parameter AddressOf(Family family, string meaning, Func<Address, bool> fits) =>
        new(family.Pick("X.X.X.X", "X:X::X:X"), meaning,
            word => AddressIn(family, word) is { } address && fits(address) ? new Value(address, $"{address}") : null);

    /// <summary>An address and its mask, as two words or with a slash between them.</summary>
    private static Parameter PrefixOf(Family family, Func<Prefix, Value?> value, string? meaning = null) => new(
        family.Pick("X.X.X.X", "X:X::X:X"),
        $"{meaning ?? $"an {family} address"} and its {family.Pick("mask", "prefix length")}",
        word => Prefix.TryParse(word, out var prefix) && prefix.Family == family ? value(prefix)
            : AddressIn(family, word) is { } address && value(Prefix.Host(address)) is not null
                ? new Partial(Mask(family, length => value(new(address, (int)length))))
            : null);

    private static Parameter Wildcarded() => new("X.X.X.X", "an IPv4 address and its wildcard",
        word => AddressIn(Family.IPv4, word) is { } address ? new Partial(Wildcard(address)) : null);

    private static Parameter Wildcard(Address address) => new("0|X.X.X.X", "a dotted wildcard, or 0 for one address", word =>
    {
        if (AddressIn(Family.IPv4, word is "0" ? "0.0.0.0" : word) is not { } wildcard) return null;
        var pattern = new AddressPattern(address with { Low = address.Low & ~(ulong)(uint)wildcard.Low }, (uint)wildcard.Low);
        return new Value(pattern, $"{pattern}");
    });

    private static Parameter Mask(Family family, Func<long, Value?> value) => new(
        family.Pick("INTEGER<0-32>|X.X.X.X", "INTEGER<0-128>"),
        family.Pick("a mask length from 0 to 32, or a dotted mask", "a prefix length from 0 to 128"),
        word => (Whole(word) ?? (family is Family.IPv4 ? LengthOf(word) : null)) is { } length && length <= family.AddressBits
            ? value(length)
            : null);

    private static long? LengthOf(string dotted) =>
        AddressIn(Family.IPv4, dotted) is { } mask && BitOperations.PopCount((uint)mask.Low) is var ones && mask.Masked(ones) == mask
            ? ones
            : null;

    private static Address Dotted(Prefix prefix) => Address.Read([255, 255, 255, 255]).Masked(Math.Min(prefix.Length, 32));

    private static Parameter Interface() => new("INTERFACE", "an interface, such as GigabitEthernet1/0/1 or LoopBack0", word =>
        InterfaceName.TryParse(word, out var name) ? new Value(name, $"{name}")
        : InterfaceName.TryParseKind(word, out var kind) ? new Partial(InterfaceNumber(kind))
        : null)
    {
        Offers = [.. InterfaceName.Kinds.Select(kind => kind.Name)],
    };

    private static Parameter InterfaceNumber(InterfaceKind kind) => new(
        "NUMBER",
        kind >= InterfaceKind.Ethernet ? "a port number as slot/subslot/port" : "an interface number",
        word => InterfaceName.TryCreate(kind, word, out var name) ? new Value(name, $"{name}") : null);

    private static Parameter Mac() => new("H-H-H", "a MAC address, such as 0200-00a1-b2c3", word =>
        word.Split('-') is { Length: 3 } parts && Array.TrueForAll(parts, part => part.Length is >= 1 and <= 4)
        && ulong.TryParse(string.Concat(parts.Select(part => part.PadLeft(4, '0'))), NumberStyles.AllowHexSpecifier, null, out var bits)
            ? new Value(new MacAddress(bits), new MacAddress(bits).Dashed)
            : null);

    private static Parameter Null0()
    {
        var value = new Value(InterfaceName.None, "NULL0");
        return new("NULL0", "NULL0, which discards", word =>
            word.Equals("NULL0", StringComparison.OrdinalIgnoreCase) ? value
            : "NULL".StartsWith(word, StringComparison.OrdinalIgnoreCase) ? new Partial(new("0", "0", zero => zero is "0" ? value : null))
            : null);
    }
}
