using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;

namespace Fabric.Protocols.Pim;

/// <summary>The commands of PIM and of IPv6 PIM.</summary>
internal static class PimCommands
{
    public static IEnumerable<Declaration> Of(Family family)
    {
        var name = family.Pick("pim", "ipv6 pim");
        var all = Scope.System(family).Part<PimSettings>(
            (router, _, change) => router with { Pim = router.Pim.With(family, change(router.Pim[family])) });
        var system = all with { Prefix = name, Aliases = [new("ipv6 pim", "pim ipv6")] };
        var global = all with { View = View.OfProtocol(name, family.Pick("pim", "pim6")) };
        var link = (system with { View = InterfaceCommands.View })
            .Part<PimInterfaceSettings>((pim, a, change) => pim with { Interfaces = pim.Interfaces.Change(a, change) });
        return
        [
            (system with { Prefix = "" }).Open(name, "Configure PIM for all interfaces", global.View),
            system.Switch("non-stop-routing", "Keep PIM's state through a switchover", pim => pim with { IsNonStop = true }),
            global.Set("jp-pkt-size <bytes:100..64000>", "Set the largest Join/Prune message", "8100",
                (pim, a) => pim with { JoinPruneSize = a.Number("bytes") }),
            link.Switch("sm", "Run PIM on the interface, for source-specific multicast", own => own with { IsSparse = true }),
            link.Set("triggered-hello-delay <seconds:1..60>", "Set the longest wait before a Hello for a new neighbor", "5",
                (own, a) => own with { TriggeredHelloDelay = a.Seconds("seconds") }),
            .. Timers(global.Part<PimTimers>((pim, _, change) => pim with { Timers = change(pim.Timers) })),
            .. Timers(link.Part<PimTimers>((own, _, change) => own with { Timers = change(own.Timers) }) with { Overrides = true }),
            .. PimDisplay.Of(family),
        ];
    }

    /// <summary>The options' ranges are those of their fields (RFC 7761, 4.9.2).</summary>
    private static IEnumerable<Setting> Timers(Scope<PimTimers> level) =>
    [
        level.Set("hello-option dr-priority <priority:0..4294967295>", "Set the priority in the DR election; the highest wins", "1",
            (t, a) => t with { DrPriority = (uint)a.Get<long>("priority") }),
        level.Set("hello-option holdtime <seconds:1..65535>", "Set how long neighbors remember a Hello; 65535 is for ever", "105",
            (t, a) => t with { HelloHoldtime = a.Seconds("seconds") }),
        level.Set("hello-option lan-delay <milliseconds:1..32767>", "Set the link's propagation delay", "500",
            (t, a) => t with { PropagationDelay = a.Milliseconds("milliseconds") }),
        level.Set("hello-option override-interval <milliseconds:1..65535>", "Set the time allowed for overriding a Prune", "2500",
            (t, a) => t with { OverrideInterval = a.Milliseconds("milliseconds") }),
        level.Switch("hello-option neighbor-tracking", "Offer to do without Join suppression", t => t with { TracksNeighbors = true }),
        level.Set("timer hello <seconds:0..18000>", "Set the time between Hellos; 0 sends no periodic ones", "30",
            (t, a) => t with { HelloInterval = a.Seconds("seconds") }),
        level.Set("timer join-prune <seconds:0..18000>", "Set the time between Joins; 0 sends no periodic ones", "60",
            (t, a) => t with { JoinPruneInterval = a.Seconds("seconds") }),
        level.Set("holdtime join-prune <seconds:1..65535>", "Set how long the upstream router keeps a Join; 65535 is for ever", "210",
            (t, a) => t with { JoinPruneHoldtime = a.Seconds("seconds") }),
    ];
}
