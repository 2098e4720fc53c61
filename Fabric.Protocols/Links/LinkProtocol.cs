using Fabric.Protocols.Bfd;
using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Domains;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Membership.Proxy;
using Fabric.Protocols.Membership.Wire;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Mtrace.Wire;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim;
using Fabric.Protocols.Pim.Registers;
using Fabric.Protocols.Sessions;

namespace Fabric.Protocols.Links;

/// <summary>How a protocol plugs into an interface. A new one adds a line to <see cref="All"/>.</summary>
/// <param name="Protocol">Whose facts and orders are this machine's.</param>
/// <param name="Family">The family that it speaks.</param>
/// <param name="Carries">Whether a packet of that family is for it.</param>
/// <param name="OptionsOn">
/// How the settings have it run on an interface; null if they do not. Each type of options has its own machine.
/// </param>
/// <param name="Start">Makes its machine, from the facts that an earlier one left, if any.</param>
internal sealed record LinkProtocol(
    Protocol Protocol,
    Family Family,
    Func<Datagram, bool> Carries,
    Func<RouterSettings, InterfaceName, ILinkOptions?> OptionsOn,
    Func<LinkContext, IReadOnlyList<Fact>, ILinkMachine> Start)
{
    public static IReadOnlyList<LinkProtocol> All { get; } = [.. Families.Both.SelectMany<Family, LinkProtocol>(family =>
    [
        // Before IGMP, whose protocol number version 1 shares.
        new(family.Mtrace, family, TraceMessage.IsIn, (settings, _) => settings.MtraceIn(family), (link, _) => new MtraceLink(link)),
        new(family.Membership, family, MembershipMessage.IsIn,
            (settings, name) => (ILinkOptions?)settings.MembershipOn(name, family) ?? settings.ProxyOn(name, family),
            (link, facts) => link.Settings.ProxyOn(link.Name, family) is null
                ? new MembershipRouter(link, facts)
                : new ProxyHost(link, facts)),

        // Before PIM, so that PIM acts on a lost neighbor in the same tick.
        new(family.Bfd, family, ControlPacket.IsIn,
            (settings, name) => settings.BfdOn(name, family), (link, facts) => new BfdLink(link, facts)),
        new(family.Pim, family, PimLink.Carries,
            (settings, name) => settings.PimOn(name, family),
            (link, facts) => link.Name == InterfaceName.RegisterTunnel ? new RegisterTunnel(link, facts) : new PimLink(link, facts)),
        new(family.Md, family, MdtJoin.IsIn,
            (settings, name) => DomainLink.OptionsOn(settings, name, family), (link, facts) => new DomainLink(link, facts)),
    ])];

    /// <summary>How long it takes until these protocols, started afresh, know again what they knew on every interface.</summary>
    public static TimeSpan RelearnTime(RouterSettings settings, ProtocolSet protocols) => All
        .Where(each => protocols.Contains(each.Protocol))
        .SelectMany(each => settings.Interfaces.Keys.Select(name => each.OptionsOn(settings, name)?.RelearnTime))
        .Concat(SessionProtocol.All.Where(each => protocols.Contains(each.Protocol)).Select(each => (TimeSpan?)each.RelearnTime(settings)))
        .Max() ?? TimeSpan.Zero;
}

internal interface ILinkOptions
{
    /// <summary>The longest that a link's other members take to tell a new machine what the one before it knew.</summary>
    TimeSpan RelearnTime { get; }
}
