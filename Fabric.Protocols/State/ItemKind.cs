namespace Fabric.Protocols.State;

/// <summary>Every kind of item. Journals hold these numbers, so they never change. <see cref="ItemCodec"/> reads each.</summary>
internal enum ItemKind : byte
{
    // Facts of the active MPU.
    Configuration = 1,
    SavedConfiguration = 2,
    Cursor = 3,
    Leadership = 4,
    EntryAge = 5,
    Steward = 6,
    Spt = 7,
    BsrZone = 12,
    RpMapping = 13,
    CandidateRp = 14,
    RpOffer = 15,

    // Facts of a line card.
    Port = 32,
    KernelRoute = 33,
    Querier = 34,
    Group = 35,
    Source = 36,
    PimInterface = 37,
    Neighbor = 38,
    Join = 39,
    RptPrune = 40,
    Assert = 41,
    Flow = 42,
    Suppression = 43,
    Registered = 44,
    DensePrune = 45,
    DenseUpstream = 46,
    Refresh = 47,
    BfdSession = 55,
    Df = 60,
    StaticMember = 65,
    Host = 66,
    OwedReport = 67,

    // Orders.
    PortOrder = 128,
    UnicastRoute = 129,
    Forwarding = 130,
    UpstreamJoin = 131,
    LearnedRps = 132,
    UpstreamRptPrune = 133,
    AssertClaim = 134,
    Register = 135,
    RegisterStop = 136,
    DenseUpstreamOrder = 137,
    RefreshOrder = 138,
    DfOrder = 155,
    HostOrder = 160,

    // Events.
    ResetEntries = 186,
    ClearEntry = 187,
    ResetFastCache = 188,
    ResetEvents = 189,
    ResetGroups = 190,
    Packet = 191,

    // Readings.
    CounterReading = 192,
    EntryReading = 193,
    EventReading = 194,
    TrafficReading = 200,
    MacReading = 210,
    TunnelReading = 212,
}
