using Fabric.Protocols.Commands;
using Fabric.Protocols.Mtrace;
using Fabric.Protocols.Vpns;

namespace Fabric.Protocols.Ping;

/// <summary>A <c>ping</c> as it was typed.</summary>
internal sealed record PingCommand(Address Destination, Arguments Given, bool Json) : Errand
{
    /// <summary>A ping ends after this long, whatever its count.</summary>
    public static TimeSpan Longest => MtraceLimits.LongestTrace;

    public Address? Source => Given.Find<Address>("source");

    public InterfaceName Interface => Given.Interface;

    public int Count => Given.FindNumber("count") ?? 5;

    public int Size => Given.FindNumber("bytes") ?? 56;

    public byte HopLimit => (byte)(Given.FindNumber("hops") ?? Destination.Family.Pick(255, 64));

    /// <summary>From a reply, or the end of the wait for it, until the next request.</summary>
    public TimeSpan Interval => TimeSpan.FromMilliseconds(Given.FindNumber("interval") ?? 200);

    public TimeSpan Timeout => TimeSpan.FromMilliseconds(Given.FindNumber("timeout") ?? 2000);

    public bool IsQuiet => Json || Given.Has("-q");

    public static Verb Of(Family family) => new(
        View.Any, family,
        $"{family.Pick("ping [ ip ]", "ping ipv6")} [ -a <source:unicast> | -c <count:1..10000> | -h <hops:1..255> | -i <interface>"
            + $" | -m <interval:10..65535> | -q | -s <bytes:20..8100> | -t <timeout:1..65535> | -{InstanceSyntax.Words} ] * <host:unicast>",
        "Send echo requests; the interval and the timeout are in milliseconds",
        typed => typed.Say("") with { Errand = new PingCommand(typed.Arguments.Get<Address>("host"), typed.Arguments, typed.Json) })
    {
        Refusal = a =>
            a.Get<Address>("host").IsLinkLocal && a.Interface.IsNone ? "A link-local address needs its interface after -i." : null,
    };
}
