using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Bfd;

/// <summary>BFD's commands. An interface's timers serve both families.</summary>
internal static class BfdCommands
{
    private static readonly Scope<BfdTimers> Link = (Scope.System() with { View = InterfaceCommands.View, Prefix = "bfd" })
        .Part<BfdTimers>((router, a, change) => router with { Bfd = router.Bfd.Change(a, change) });

    public static IEnumerable<Declaration> All =>
    [
        Link.Set("min-transmit-interval <milliseconds:10..10000>", "Set the least time between the BFD packets that are sent", "400",
            (timers, a) => timers with { Transmit = a.Milliseconds("milliseconds") }),
        Link.Set("min-receive-interval <milliseconds:10..10000>", "Set the least time between the BFD packets of a neighbor", "400",
            (timers, a) => timers with { Receive = a.Milliseconds("milliseconds") }),
        Link.Set("detect-multiplier <packets:3..50>", "Set how many BFD packets a neighbor may miss", "5",
            (timers, a) => timers with { Multiplier = (byte)a.Number("packets") }),
        BfdDisplay.Sessions,
    ];
}
