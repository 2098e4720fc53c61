namespace Fabric.Protocols.Interfaces;

/// <summary>One counter of one interface's protocol; or, with no interface and no protocol, of a line card's forwarder.</summary>
internal sealed record CounterReading(int Slot, InterfaceName Interface, Protocol Protocol, Counter Counter, long Value) : Reading
{
    public override Protocol Protocol { get; } = Protocol;

    /// <summary>For a drop of a whole message, the counter of its type and direction, if that is known.</summary>
    public Counter Of { get; init; }

    public override ItemKey Key =>
        new(ItemKind.CounterReading, Interface, Tag: (int)Of << 24 | Slot << 16 | (int)Protocol << 8 | (int)Counter);

    public static CounterReading Read(Unpacker from) =>
        new((int)from.Number(), from.Interface(), (Protocol)from.Byte(), (Counter)from.Byte(), from.Number())
        {
            Of = (Counter)from.Byte(),
        };

    public override void Write(Packer packer) =>
        packer.Number(Slot).Interface(Interface).Byte((byte)Protocol).Byte((byte)Counter).Number(Value).Byte((byte)Of);
}

/// <summary>What is counted. From <see cref="Malformed"/> on, each is a reason for dropping a packet or a part of one.</summary>
internal enum Counter : byte
{
    QueryReceived = 1,
    QuerySent = 2,
    ReportReceived = 3,
    HelloReceived = 4,
    HelloSent = 5,
    JoinPruneReceived = 6,
    JoinPruneSent = 7,
    RegisterReceived = 8,
    RegisterSent = 9,
    RegisterStopReceived = 10,
    RegisterStopSent = 11,
    BootstrapReceived = 12,
    BootstrapSent = 13,
    AssertReceived = 14,
    AssertSent = 15,
    GraftReceived = 16,
    GraftSent = 17,
    GraftAckReceived = 18,
    GraftAckSent = 19,
    CandidateRpReceived = 20,
    CandidateRpSent = 21,
    StateRefreshReceived = 22,
    StateRefreshSent = 23,
    DfElectionReceived = 24,
    DfElectionSent = 25,
    AutoRpReceived = 26,

    // These count as Registers too.
    NullRegisterReceived = 27,
    NullRegisterSent = 28,

    ReportSent = 30,
    MdtJoinReceived = 40,
    MdtJoinSent = 41,
    BfdReceived = 55,
    BfdSent = 56,
    TraceReceived = 80,
    TraceSent = 81,

    // Snooping tells messages apart. "Older" is IGMPv2 or MLDv1, and "oldest" IGMPv1.
    OldestReportReceived = 100,
    OlderReportReceived = 101,
    LeaveReceived = 102,
    OlderGroupQueryReceived = 103,
    OlderGroupQuerySent = 104,
    GroupQueryReceived = 105,
    GroupQuerySent = 106,
    SourceQueryReceived = 107,
    SourceQuerySent = 108,
    PartlyWrongReport = 109,
    GroupReplaced = 110,

    Malformed = 128,

    /// <summary>From an address that cannot be on this link, or with a hop limit that shows that it is not.</summary>
    BadSender = 129,

    /// <summary>For a protocol that the interface does not run.</summary>
    NotEnabled = 130,

    /// <summary>Of a version or a type that the interface does not take.</summary>
    Unsupported = 131,
    NotFromNeighbor = 132,

    /// <summary>It would have gone past a limit on groups, sources, joins or neighbors.</summary>
    OverLimit = 133,
    QueueFull = 134,
    SendFailed = 135,
    NoEntry = 136,
    TtlExpired = 137,
    TooBig = 138,
    PuntLimited = 139,

    /// <summary>By a policy or a boundary.</summary>
    Filtered = 140,

    /// <summary>It did not come from the neighbor toward its origin.</summary>
    RpfFailed = 141,
    RateLimited = 142,
    BadChecksum = 143,
    WrongFamily = 144,

    /// <summary>With authentication, which this router does not use.</summary>
    Authenticated = 160,
    NoSession = 161,

    /// <summary>GRE or VXLAN to a tunnel's source address, from where no tunnel that is up leads.</summary>
    NoTunnel = 170,

    /// <summary>A frame from a VXLAN tunnel, for a VXLAN that the tunnel is not assigned to.</summary>
    UnknownVni = 171,

    /// <summary>An mtrace Query that has just been answered.</summary>
    Duplicate = 180,

    /// <summary>For a VLAN that the port it came in by is not a member of.</summary>
    NotInVlan = 200,

    /// <summary>Multicast data from a port that may only receive it.</summary>
    SourceDenied = 201,
}
