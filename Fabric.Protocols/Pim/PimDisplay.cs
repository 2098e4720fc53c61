using Fabric.Protocols.Commands;
using Fabric.Protocols.Pim.Bidir;
using Fabric.Protocols.Pim.Dense;
using Fabric.Protocols.Pim.Rendezvous;
using Fabric.Protocols.Pim.Sparse;

namespace Fabric.Protocols.Pim;

/// <summary>PIM's displays.</summary>
internal static class PimDisplay
{
    public static IEnumerable<Declaration> Of(Family family)
    {
        var name = family.Pick("pim", "ipv6 pim");
        Verb[] displays =
        [
            PimInterfaceDisplay.Of(name, family),
            NeighborDisplay.Of(name, family),
            PimRouteDisplay.Of(name, family),
            BsrDisplay.Of(name, family),
            RpDisplay.Of(name, family),
            CandidateRpDisplay.Of(name, family),
            ClaimedRouteDisplay.Of(name, family),
            PimStatisticsDisplay.Of(name, family),
            ControlMessageDisplay.Of(name, family),
            GraftDisplay.Of(name, family),
            JoinPruneDisplay.Of(name, family),
            .. DfDisplay.Of(name, family),
            DfListDisplay.Of(family),
            .. family.Pick<Verb[]>([RegisterTunnelDisplay.Tunnel], []),
        ];
        return displays.Select(display => display.Or("ipv6 pim", "pim ipv6"));
    }
}
