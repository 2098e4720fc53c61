using Fabric.Protocols.Commands;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Sparse;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Pim;

/// <summary>The commands of PIM and of IPv6 PIM.</summary>
internal static class PimCommands
{
    private const string Threshold = "immediacy | <kbps:1..4194304> | infinity";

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
            global.Set("jp-queue-size <entries:1..4096>", "Set the most entries in a Join/Prune message", "1020",
                (pim, a) => pim with { JoinPruneEntries = a.Number("entries") }),
            global.Set("prune delay <seconds:1..128>", "Set how long a Prune waits before it stops the stream",
                "lan-delay + override-interval", (pim, a) => pim with { PruneDelay = a.Seconds("seconds") }),
            global.Set("dscp <dscp:0..63>", "Set the DSCP of PIM messages", "48", (pim, a) => pim with { Dscp = (byte)a.Number("dscp") }),
            Notifications(all),
            .. Trees(global),
            .. RendezvousCommands.In(global.Part<RendezvousSettings>((pim, _, change) => pim with { Rendezvous = change(pim.Rendezvous) })),
            .. CandidateCommands.In(global.View, family),
            .. Interface(link),
            .. Timers(global.Part<PimTimers>((pim, _, change) => pim with { Timers = change(pim.Timers) })),
            .. Timers(link.Part<PimTimers>((own, _, change) => own with { Timers = change(own.Timers) }) with { Overrides = true }),
            .. PimDisplay.Of(family),
            ResetPimCounters.Command(name, family).Or("ipv6 pim", "pim ipv6"),
        ];
    }

    public static IEnumerable<string> ConflictsIn(RouterSettings settings) =>
        MixedModes(settings).Concat(Families.Both.SelectMany(family => TimerConflicts(settings.Pim[family])));

    /// <summary>RFC 7761, 4.11 and RFC 5059, section 5.</summary>
    private static IEnumerable<string> TimerConflicts(PimSettings pim)
    {
        if (pim.RegisterProbe != RegisterSender.DefaultProbe && pim.RegisterProbe * 2 >= pim.RegisterSuppression)
            yield return "The probe-interval must be less than half of the register-suppression-timeout.";
        if (pim.Rendezvous.Timers.Period >= pim.Rendezvous.Timers.Timeout)
            yield return "The c-bsr interval must be less than the c-bsr holdtime.";
    }

    private static IEnumerable<string> MixedModes(RouterSettings settings) =>
        from family in Families.Both
        let interfaces = settings.Pim[family].Interfaces.OrderBy(each => each.Key)
        let name = family.Pick("pim", "ipv6 pim")
        from dense in interfaces.Where(each => each.Value.IsDense).Take(1)
        from sparse in interfaces.Where(each => each.Value.IsSparse).Take(1)
        select $"All interfaces run PIM in one mode: '{name} dm' on {dense.Key} cannot stand beside '{name} sm' on {sparse.Key}.";

    private static IEnumerable<Setting> Trees(Scope<PimSettings> global) =>
    [
        global.Set($"ssm-policy {Basic}", "Choose the source-specific groups", global.Family.Pick("232.0.0.0/8", "FF3x::/32"),
            (pim, a) => pim with { SsmPolicy = a.Number("acl") }),
        global.Set($"source-policy {BasicOrAdvanced}", "Forward only the data whose source, and group as destination, the ACL permits",
            "none", (pim, a) => pim with { SourcePolicy = a.Number("acl") }),
        global.Set("source-lifetime <seconds:0..31536000>", "Set how long a silent source is remembered; 0 is for ever", "210",
            (pim, a) => pim with { SourceLifetime = a.Number("seconds") == 0 ? TimeSpan.MaxValue : a.Seconds("seconds") }),
        global.List($"spt-switch-threshold {{ {Threshold} }} [ group-policy {Basic} [ order <order:1..1000> ] ]",
            $"spt-switch-threshold [ {Threshold} ] [ group-policy {Basic} ]",
            "Move groups to a source's own tree at its first packet, above a rate, or never. Of the ACLs that permit a group,"
            + " the one with the lowest order decides, and then the lowest ACL",
            (pim, lines) => pim with { SptRules = [.. SptRulesOf(lines)] }) with
        {
            Default = "immediacy",
            Key = ["acl"],
        },
        global.Set("timer spt-switch <seconds:15..65535>", "Set the time over which a stream's rate is measured", "15",
            (pim, a) => pim with { SptInterval = a.Seconds("seconds") }),
        global.Set($"register-policy {BasicOrAdvanced}", "Take only the Registers whose source, and group as destination, the ACL permits",
            "none", (pim, a) => pim with { RegisterPolicy = a.Number("acl") }),
        global.Switch("register-whole-checksum", "Make a Register's checksum cover its data too",
            pim => pim with { ChecksumsWholeRegister = true }),
        global.Set("register-suppression-timeout <seconds:1..65535>", "Set how long a Register-Stop holds, on average", "60",
            (pim, a) => pim with { RegisterSuppression = a.Seconds("seconds") }),
        global.Set("probe-interval <seconds:1..1799>", "Set how long before a Register-Stop ends the Null-Register is sent", "5",
            (pim, a) => pim with { RegisterProbe = a.Seconds("seconds") }),
        global.Set("state-refresh-interval <seconds:1..255>", "Set the time between State Refresh messages", "60",
            (pim, a) => pim with { StateRefreshInterval = a.Seconds("seconds") }),
        global.Set("state-refresh-rate-limit <seconds:0..65535>", "Set how long after one State Refresh the next is ignored", "30",
            (pim, a) => pim with { StateRefreshRateLimit = a.Seconds("seconds") }),
        global.Set($"state-refresh-{global.Family.Pick("ttl", "hoplimit")} <hops:1..255>", "Set how far a State Refresh travels", "255",
            (pim, a) => pim with { StateRefreshTtl = a.Number("hops") }),
    ];

    private static IEnumerable<SptRule> SptRulesOf(IEnumerable<Arguments> lines) =>
        from a in lines
        orderby a.FindNumber("order") ?? int.MaxValue, a.FindNumber("acl") ?? int.MaxValue
        select new SptRule(a.FindNumber("acl"), a.Find<long>("kbps") ?? (a.Has("immediacy") ? SptRule.AtOnce : SptRule.Never));

    private static IEnumerable<Setting> Interface(Scope<PimInterfaceSettings> link) =>
    [
        link.Switch("sm", "Run PIM in sparse mode, which serves source-specific and bidirectional groups too",
            own => own with { IsSparse = true }),
        link.Switch("dm", "Run PIM in dense mode", own => own with { IsDense = true }),
        link.Switch("passive", "Send and take no PIM messages, and forward for the link's hosts", own => own with { IsPassive = true }),
        link.Switch("bsr-boundary", "Let no Bootstrap message in or out", own => own with { IsBsrBoundary = true }),
        link.Switch("bfd enable", "Watch the neighbors with BFD", own => own with { UsesBfd = true }),
        link.Switch("require-genid", "Drop Hellos that have no generation ID", own => own with { RequiresGenerationId = true }),
        link.Set($"neighbor-policy {Basic}", "Take Hellos only from the addresses that the ACL permits", "none",
            (own, a) => own with { NeighborPolicy = a.Number("acl") }),
        link.SwitchOff("state-refresh-capable", "Turn off State Refresh in dense mode",
            (own, _) => own with { IsStateRefreshCapable = false }),
        link.Set("timer graft-retry <seconds:1..65535>", "Set the wait for a Graft-Ack", "3",
            (own, a) => own with { GraftRetry = a.Seconds("seconds") }),
        link.Set("triggered-hello-delay <seconds:1..60>", "Set the longest wait before a Hello for a new neighbor", "5",
            (own, a) => own with { TriggeredHelloDelay = a.Seconds("seconds") }),
    ];

    /// <summary>One saved line names all that are off, and each typed line adds to it or takes from it.</summary>
    private static Setting Notifications(Scope<PimSettings> system)
    {
        var head = $"snmp-agent trap enable {system.Family.Pick("pim", "pim6")}";
        var kinds = Enum.GetValues<PimNotifications>().Except([PimNotifications.None, PimNotifications.All]).ToList();
        var choice = $"[ {string.Join(" | ", kinds.Select(kind => Page.Name(kind)))} ] *";
        return system.SwitchOff($"{head} {choice}", "Turn off some notifications, or all: their traps and their log lines",
            (pim, a) => pim with { Notifications = PimNotifications.All & ~Named(a) }) with
        {
            Undo = $"undo {head} {choice}",
            Expand = (line, present) =>
            {
                var before = present.Select(Named).FirstOrDefault();
                var off = line.Form.IsUndo ? before & ~Named(line.Arguments) : before | Named(line.Arguments);
                var names = kinds.Where(kind => off is not PimNotifications.All && off.HasFlag(kind)).Select(kind => Page.Name(kind));
                return off is PimNotifications.None ? head : $"undo {head} {string.Join(' ', names)}";
            },
        };

        PimNotifications Named(Arguments a) =>
            kinds.Where(kind => a.Has(Page.Name(kind))).DefaultIfEmpty(PimNotifications.All).Aggregate((all, kind) => all | kind);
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
        level.Set("holdtime assert <seconds:7..65534>", "Set how long the loser of an Assert keeps quiet", "180",
            (t, a) => t with { AssertTime = a.Seconds("seconds") }),
    ];
}
