using System.Net;
using System.Text.Json;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Explaining;

namespace Fabric.Node.Labs.Explaining;

/// <summary>What one device says of a stream, read from the JSON of <c>explain</c>; or what the lab knows of a host or a cable.</summary>
internal sealed record Hop(string Node, string Title, Cause Cause, string Reason)
{
    public IReadOnlyList<string> Passed { get; init; } = [];

    public IReadOnlyList<string> Remedy { get; init; } = [];

    public IReadOnlyList<string> History { get; init; } = [];

    public bool IsRouter { get; init; }

    /// <summary>Whether it is the provider's, beneath a multicast tunnel.</summary>
    public bool IsUnderlay { get; init; }

    public string? Outgoing { get; init; }

    public IReadOnlyList<Address> Addresses { get; init; } = [];

    /// <summary>None also for the register tunnel, behind which there is no link.</summary>
    public InterfaceName Incoming { get; init; }

    public Address? Neighbor { get; init; }

    public Address? Rp { get; init; }

    public bool IsProxy { get; init; }

    public bool IsObstacle => Cause is not (Cause.None or Cause.Upstream or Cause.Flooded);

    /// <summary>One for each verdict.</summary>
    public static List<Hop> Ask(LabRun run, string device, string? vpn, Channel channel, string rest)
    {
        var command = $"explain{(vpn is null ? "" : $" vpn-instance {vpn}")} {channel.Group} source {channel.Source} {rest}".TrimEnd();
        var (title, reply) = ($"<{device}> {command}", run.Type(device, command, json: true));
        if (!reply.Ok) return [new(device, title, Cause.CardDown, reply.Output.Trim(' ', '%', '\n'))];

        using var json = JsonDocument.Parse(reply.Output);
        var answer = json.RootElement;
        string[] history =
        [
            .. answer.GetProperty("history").EnumerateArray().Select(each => ExplainCommand.Line(channel.Group, new(
                TimeSpan.FromSeconds(each.GetProperty("ago").GetInt64()), Address.Parse(Text(each, "source")!), Text(each, "bridge"),
                Text(each, "what")!))),
        ];
        return
        [
            .. answer.GetProperty("verdicts").EnumerateArray().Select(verdict =>
                new Hop(device, title, CauseOf(Text(verdict, "cause")), Text(verdict, "reason")!)
                {
                    Passed = Texts(verdict, "passed"),
                    Remedy = Texts(verdict, "remedy"),
                    History = history,
                    Outgoing = Text(verdict, "interface"),
                    Addresses = Texts(verdict, "addresses").ConvertAll(AddressOf),
                    Incoming = InterfaceName.TryParse(Text(verdict, "incoming") ?? "", out var name) ? name : InterfaceName.None,
                    Neighbor = Text(verdict, "neighbor") is { } neighbor ? AddressOf(neighbor) : null,
                    Rp = Text(answer, "rp") is { } rp ? AddressOf(rp) : null,
                    IsProxy = Text(answer, "mode") is "proxied",
                }),
        ];
    }

    private static Cause CauseOf(string? name) => Enum.GetValues<Cause>().First(cause => Page.Name(cause) == name);

    private static string? Text(JsonElement of, string name) => of.GetProperty(name).GetString();

    private static List<string> Texts(JsonElement of, string name) =>
        [.. of.GetProperty(name).EnumerateArray().Select(each => each.GetString()!)];

    /// <summary>On a multicast tunnel, IPv6 knows a PE by its mapped address.</summary>
    private static Address AddressOf(string text) => Address.From(IPAddress.Parse(text));
}
