using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Protocols.Pim.Wire;

/// <summary>
/// The layouts of RFC 7761, 3973, 5015 and 5059, with zero for the checksum. In them, U is an encoded unicast address,
/// G an encoded group, B that group with the B and Z bits, and P a source with its flags.
/// </summary>
public sealed class MessageLayoutTests
{
    private const string Inner4 = "4500 0018 0000 0000 4011 0000 0a000001 e1000001 aabbccdd";
    private const string Inner6 = "60000000 0004 11 40 20010db8000000000000000000000001 ff0e0000000000000000000000000001 aabbccdd";

    private static readonly (string Name, string Hex)[] Layouts =
    [
        ("register", "21 00 0000 00000000 I"),
        ("register-stop", "22 00 0000 G U"),
        ("bootstrap", "24 80 0000 1234 1e 40 U  B 02 01 0000 U 0096 c0 00"),
        ("assert", "25 00 0000 G U 8000000a 00000002"),
        ("graft", "26 00 0000 U 00 01 0000 G 0001 0000 P"),
        ("graft-ack", "27 00 0000 U 00 01 0000 G 0001 0000 P"),
        ("candidate-rp", "28 00 0000 01 c0 00b4 U B"),
        ("state-refresh", "29 00 0000 G U U 0000000a 00000002 18 fe a0 3c"),
        ("offer", "2a 10 0000 U 0000000a 00000002"),
        ("winner", "2a 20 0000 U 0000000a 00000002"),
        ("backoff", "2a 30 0000 U 0000000a 00000002 U 00000003 00000004 03e8"),
        ("pass", "2a 40 0000 U 0000000a 00000002 U 00000003 00000004"),
    ];

    public static TheoryData<string, bool> Messages
    {
        get
        {
            var all = new TheoryData<string, bool>();
            foreach (var (name, _) in Layouts)
            {
                all.Add(name, false);
                all.Add(name, true);
            }

            return all;
        }
    }

    [Theory, MemberData(nameof(Messages))]
    public void A_message_has_its_RFCs_layout_and_reach(string name, bool isIPv6)
    {
        var (message, datagram) = Sample(name, isIPv6);
        var (isRouted, isUnicast) = (name is "register" or "register-stop" or "candidate-rp", name is "graft" or "graft-ack");
        Assert.Equal(Layout(name, isIPv6), WithoutChecksum(datagram));
        Assert.Equal((isRouted ? 255 : 1, !isRouted && !isUnicast), (datagram.Ttl, datagram.Destination.IsMulticast));
        Assert.Equal(message, PimMessage.Parse(datagram).Value);
    }

    /// <summary>A Bootstrap message has no count of ranges, so one cut before its range is an empty one.</summary>
    [Theory, MemberData(nameof(Messages))]
    public void A_message_that_is_cut_anywhere_is_malformed(string name, bool isIPv6)
    {
        var (whole, datagram) = (Layout(name, isIPv6), Sample(name, isIPv6).Datagram);
        var taken = Enumerable.Range(0, whole.Length).Where(length => PimMessage.Parse(datagram.Carrying(whole[..length])) is not
        { Value: null, Counter: Counter.Malformed });
        Assert.Equal(name is "bootstrap" ? [isIPv6 ? 26 : 14] : [], taken);
    }

    [Theory, MemberData(nameof(Messages))]
    public void A_wrong_checksum_and_a_wrong_family_are_told_apart(string name, bool isIPv6)
    {
        var datagram = Sample(name, isIPv6).Datagram;
        var damaged = datagram.Payload.ToArray();
        damaged[2] ^= 1;
        Assert.Equal(Counter.BadChecksum, PimMessage.Parse(datagram with { Payload = damaged }).Counter);
        Assert.Equal(Counter.WrongFamily, PimMessage.Parse(datagram.Carrying(Layout(name, !isIPv6))).Counter);
    }

    [Theory, MemberData(nameof(Messages))]
    public void A_damaged_message_is_refused_or_else_reads_as_what_it_writes(string name, bool isIPv6)
    {
        var (random, datagram, refused) = (new Random(1), Sample(name, isIPv6).Datagram, 0);
        for (var i = 0; i < 2000; i++)
        {
            var message = PimMessage.Parse(datagram.Carrying(Mutate(datagram.Payload.Span, random))).Value;
            if (message is null) refused++;
            else if (Write(message, datagram.Source) is { } again) Assert.Equal(message, PimMessage.Parse(again).Value);
        }

        Assert.InRange(refused, 1, 1999);
    }

    /// <summary>By hand: the sum of 2100, and in IPv6 of the addresses, the length 8 and the protocol 103.</summary>
    [Theory]
    [InlineData(false, "deff")]
    [InlineData(true, "831b")]
    public void A_Registers_checksum_covers_eight_bytes(bool isIPv6, string checksum)
    {
        var (message, whole) = Sample("register", isIPv6);
        var datagram = ((Register)message).From(whole.Source, whole.Destination, checksumsWhole: false);
        Assert.Equal([.. Bytes($"2100 {checksum} 00000000"), .. Bytes(isIPv6 ? Inner6 : Inner4)], datagram.Payload.ToArray());
        Assert.Equal(message, PimMessage.Parse(datagram).Value);
    }

    [Theory]
    [InlineData(false, "4500 0014 0000 0000 0167 ce81 0a000001 e1000001")]
    [InlineData(true, "60000000 0004 67 01 20010db8000000000000000000000001 ff0e0000000000000000000000000001 0000 d2ca")]
    public void A_Null_Register_has_the_dummy_headers(bool isIPv6, string dummy)
    {
        var (message, whole) = Sample("register", isIPv6);
        var probe = Register.Null(((Register)message).Channel);
        Assert.Equal(Bytes($"2100 0000 40000000 {dummy}"), WithoutChecksum(Write(probe, whole.Source)));
        Assert.Equal(probe, PimMessage.Parse(Write(probe, whole.Source)).Value);
    }

    [Theory]
    [InlineData("40000000 0000 0000 0000 0000 0000 0000 0a000001 e1000001", null)]
    [InlineData("40000000 4500 0014 0000 0000 0167 ce82 0a000001 e1000001", "checksum")]
    [InlineData("00000000 0000 0014 0000 0000 0000 0000 0a000001 e1000001", "not IP")]
    [InlineData("00000000 4500 0014 0000 0000 4011 0000 0a000001 0a000002", "not for a group")]
    public void A_dummy_header_is_judged_leniently_and_a_real_one_is_not(string hex, string? fault)
    {
        var parsed = PimMessage.Parse(Sample("register", isIPv6: false).Datagram.Carrying(Bytes($"2100 0000 {hex}")));
        if (fault is null) Assert.Null(parsed.Fault);
        else Assert.Contains(fault, parsed.Fault);
    }

    private static byte[] Layout(string name, bool isIPv6)
    {
        var (family, bits, unicast, group) = isIPv6
            ? ("0200", "80", "20010db8000000000000000000000001", "ff0e0000000000000000000000000001")
            : ("0100", "20", "0a000001", "e1000001");
        return Bytes(Array.Find(Layouts, layout => layout.Name == name).Hex
            .Replace("U", family + unicast).Replace("I", isIPv6 ? Inner6 : Inner4)
            .Replace("G", $"{family}00{bits}{group}").Replace("B", $"{family}81{bits}{group}").Replace("P", $"{family}00{bits}{unicast}"));
    }

    private static (PimMessage Message, Datagram Datagram) Sample(string name, bool isIPv6)
    {
        var (own, group) = (Address.Parse(isIPv6 ? "2001:db8::1" : "10.0.0.1"), Address.Parse(isIPv6 ? "ff0e::1" : "225.0.0.1"));
        var (channel, range) = (new Channel(own, group), new EncodedRange(Prefix.Host(group), IsBidir: true, IsZone: true));
        ValueList<GroupSet> grafted = [new(Prefix.Host(group), [new(own, SourceBits.None)], [])];
        PimMessage message = name switch
        {
            "register" => new Register(channel, Bytes(isIPv6 ? Inner6 : Inner4)),
            "register-stop" => new RegisterStop(channel),
            "bootstrap" =>
                new Bootstrap(own, 64, 30, 0x1234, [new(range, 2, [new(own, TimeSpan.FromSeconds(150), 192)])]) { IsNoForward = true },
            "assert" => new AssertMessage(channel, IsRpTree: true, 10, 2),
            "graft" => new Graft(own, grafted),
            "graft-ack" => new GraftAck(own, grafted),
            "candidate-rp" => new CandidateRpAdvertisement(own, 192, TimeSpan.FromSeconds(180), [range]),
            "state-refresh" =>
                new StateRefresh(channel, own, 10, 2, 24, 254, TimeSpan.FromSeconds(60)) { IsPruned = true, OverridesAssert = true },
            "backoff" => new DfMessage(DfSubtype.Backoff, own, 10, 2) { Target = new(own, 3, 4), Interval = TimeSpan.FromSeconds(1) },
            "pass" => new DfMessage(DfSubtype.Pass, own, 10, 2) { Target = new(own, 3, 4) },
            _ => new DfMessage(Enum.Parse<DfSubtype>(name, ignoreCase: true), own, 10, 2),
        };
        return (message, Write(message, own));
    }

    private static Datagram Write(PimMessage message, Address source) => message switch
    {
        Register m => m.From(source, source.Plus(1), checksumsWhole: true),
        RegisterStop m => m.From(source, source.Plus(1)),
        Bootstrap m => m.From(source),
        AssertMessage m => m.From(source),
        Graft m => m.From(source, source.Plus(1)),
        GraftAck m => m.From(source, source.Plus(1)),
        CandidateRpAdvertisement m => m.From(source, source.Plus(1)),
        StateRefresh m => m.From(source),
        DfMessage m => m.From(source),
        _ => null,
    };
}
