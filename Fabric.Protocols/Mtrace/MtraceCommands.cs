using Fabric.Protocols.Commands;
using Fabric.Protocols.Mtrace.Wire;
using static Fabric.Protocols.Policies.AclCommands;

namespace Fabric.Protocols.Mtrace;

/// <summary>An <c>mtrace</c> command as it was typed.</summary>
/// <param name="Version">Its protocol.</param>
/// <param name="Channel">What to trace. Its source or its group may be <see cref="Address.Any"/>.</param>
/// <param name="Destination">Where the path ends; null for this router.</param>
/// <param name="Port">Of the last-hop router's service.</param>
internal sealed record TraceCommand(TraceVersion Version, Channel Channel, Address? Destination, int Port)
{
    public int MaxHops { get; init; } = byte.MaxValue;

    /// <summary>[Mtrace Reply Timeout].</summary>
    public TimeSpan Wait { get; init; } = TimeSpan.FromSeconds(10);

    public Func<TraceResult, string> Render { get; init; } = _ => "";
}

internal static class MtraceCommands
{
    private const int BfdPort = 3784;
    private const string What = "{ <source:unicast> | <group> } *", Where = "destination <destination:unicast>";
    private const string Port = "port <port:1024..49151>";

    public static IEnumerable<Declaration> Of(Family family)
    {
        var service = (Scope.System(family) with { Prefix = family.Pick("mtrace-service", "ipv6 mtrace-service") }).Part<MtraceSettings>(
            (router, _, change) => router with { Mtrace = router.Mtrace.With(family, change(router.Mtrace[family])) });
        yield return service.Set(Port, "Set the UDP port of Mtrace2, which all routers of a path must share",
            $"{MtraceSettings.DefaultPort}", (all, a) => all with { Port = a.Number("port") }) with
        {
            Refusal = a => a.Number("port") == BfdPort ? $"Port {BfdPort} is BFD's." : null,
        };
        yield return service.Set($"client-policy {Basic}", "Answer only the mtrace clients that the ACL permits", "none",
            (all, a) => all with { ClientPolicy = a.Number("acl") });
        if (family is Family.IPv4) yield return Trace(family, TraceVersion.V1, $"mtrace [ v1 ] {What} [ {Where} ] [ verbose ]");
        yield return Trace(family, TraceVersion.V2,
            $"{family.Pick("mtrace v2", "mtrace v2 ipv6")} {What} " +
            $"[ {Where} | {Port} | wait-time <seconds:1..120> | max-hop <hops:1..255> ] * [ verbose ]");
    }

    private static Verb Trace(Family family, TraceVersion version, string syntax) =>
        new(View.Any, family, syntax, $"Trace a multicast path back to its source, with mtrace version {(int)version}", typed =>
        {
            var (given, settings, any) = (typed.Arguments, typed.Settings, Address.Any(family));
            if (!settings.Routing[family].IsMulticastEnabled) return typed.Refuse($"{family} multicast routing is not enabled.");
            var channel = new Channel(given.Find<Address>("source") ?? any, given.Find<Address>("group") ?? any);
            var port = given.FindNumber("port") ?? settings.Mtrace[family].Port;
            var command = new TraceCommand(version, channel, given.Find<Address>("destination"), port);
            return typed.Say("") with
            {
                Trace = command with
                {
                    MaxHops = given.FindNumber("hops") ?? command.MaxHops,
                    Wait = given.FindSeconds("seconds") ?? command.Wait,
                    Render = result => typed.Json ? DisplayJson.Of(result) : Page.Of(given, page => TraceDisplay.Write(page, result)),
                },
            };
        })
        {
            Refusal = a => a.Find<Address>("group") is { IsRoutableGroup: false } ? "That group never leaves its link."
                : (a.Find<Address>("source") ?? default).IsLinkLocal || (a.Find<Address>("destination") ?? default).IsLinkLocal
                    ? "A link-local address cannot be traced from or to."
                : null,
        };
}
