using System.Text;
using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Mpus;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Ping;
using Fabric.Protocols.Routing;

namespace Fabric.Node.Ping;

/// <summary>Asks an instance for a <see cref="StewardFound"/>.</summary>
internal sealed record FindSteward;

internal sealed record StewardFound(Topology Topology, IActorRef? Card);

/// <summary>One <c>ping</c>. An MPU touches no network, so the steward sends each request.</summary>
internal sealed class PingActor(CardContext card, PingCommand command, ushort id, ShellCall call, ShellReply reply, IActorRef instance)
    : CardActor(card)
{
    private readonly PingReport report = new(command);
    private readonly StringBuilder unsaid = new();
    private readonly Instant end = card.Now + PingCommand.Longest;
    private (IActorRef Steward, Address Source)? way;
    private bool isWaiting;
    private Instant due;

    private int Number => id << 16 | report.Done;

    protected override void PreStart()
    {
        instance.Tell(new FindSteward());
        Wait(TimeSpan.FromSeconds(3));
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case StewardFound { Card: { } steward } found:
                var (source, refusal) = report.SourceIn(found.Topology);
                if (source is null)
                {
                    Finish(false, $" % {refusal}\n");
                    return;
                }

                way = (steward, source.Value);
                Say(report.Heading(source.Value));
                Send();
                break;
            case Echoed echoed when isWaiting && echoed.Number == Number:
                Next(report.OnReply(echoed.HopLimit, echoed.RoundTrip));
                break;
        }
    }

    protected override void OnAlarm()
    {
        if (Card.Now < due) WakeBy(due);
        else if (way is null) Finish(false, " % No line card is up to send it.\n");
        else if (isWaiting) Next(report.OnSilence());
        else Send();
    }

    private static byte[] BytesOf(Address address)
    {
        var bytes = new byte[address.Family.AddressBytes];
        address.Write(bytes);
        return bytes;
    }

    private void Send()
    {
        var (steward, source) = way!.Value;
        steward.Tell(new SendEcho(Number, BytesOf(source), BytesOf(command.Destination), command.Interface.Bits, command.Size,
            command.HopLimit));
        isWaiting = true;
        Wait(command.Timeout);
    }

    private void Next(string line)
    {
        isWaiting = false;
        Say(line);
        if (report.Done == command.Count || call.Gone.IsCancellationRequested || Card.Now + command.Interval + command.Timeout > end)
            Finish(true, report.Summary());
        else Wait(command.Interval);
    }

    private void Wait(TimeSpan time) => WakeBy(due = Card.Now + time);

    private void Say(string text)
    {
        if (call.Say is { } say) say(text);
        else unsaid.Append(text);
    }

    private void Finish(bool ok, string text)
    {
        call.Answer(reply with { Ok = ok, Output = unsaid + text });
        Context.Stop(Self);
    }
}
