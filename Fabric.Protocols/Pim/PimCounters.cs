using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;
using static Fabric.Protocols.Interfaces.Counter;

namespace Fabric.Protocols.Pim;

/// <summary>The counters of each type of message.</summary>
internal static class PimCounters
{
    /// <summary>In the order of <see cref="PimType"/>, and then Auto-RP, which is only listened to.</summary>
    public static IReadOnlyList<(string Name, Counter Received, Counter? Sent)> Types { get; } =
    [
        ("Hello", HelloReceived, HelloSent),
        ("Reg", RegisterReceived, RegisterSent),
        ("Reg-stop", RegisterStopReceived, RegisterStopSent),
        ("JP", JoinPruneReceived, JoinPruneSent),
        ("BSM", BootstrapReceived, BootstrapSent),
        ("Assert", AssertReceived, AssertSent),
        ("Graft", GraftReceived, GraftSent),
        ("Graft-ACK", GraftAckReceived, GraftAckSent),
        ("C-RP", CandidateRpReceived, CandidateRpSent),
        ("SRM", StateRefreshReceived, StateRefreshSent),
        ("DF", DfElectionReceived, DfElectionSent),
        ("AutoRP", AutoRpReceived, null),
    ];

    /// <summary>What a received packet would count as, by what it says that it is. Zero if it is of none of these types.</summary>
    public static Counter Of(Datagram datagram) => PimMessage.TypeOf(datagram) is { } type and <= PimType.DfElection
        ? Types[(int)type].Received
        : AutoRpMessage.IsIn(datagram) ? AutoRpReceived : default;
}
