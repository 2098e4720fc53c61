using Akka.Actor;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Persistence;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Mpus;

/// <summary>
/// A switchover that was asked for. The active MPU works on until it hears of the standby's epoch, so the line cards are never
/// without one, and a standby that fails at that moment costs nothing.
/// </summary>
internal sealed class Handover(CardContext card, Peers peers, IActorRef store)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private (ShellCall Call, ShellReply Reply, Greeting Standby, Instant Deadline)? pending;

    public bool IsUnderWay => pending is not null;

    /// <summary>Null if the other MPU could take over now and lose nothing.</summary>
    public static string? WhyNot(Greeting active, IReadOnlyList<CardId> cards, IEnumerable<Greeting> others)
    {
        var other = CardId.Mpu(1 - active.Card.Slot);
        if (!cards.Contains(other)) return "This chassis has one MPU.";
        return others.FirstOrDefault(each => each.Card == other) switch
        {
            null => $"{other} is down.",
            { } mpu when mpu.State is not CardState.Standby || (mpu.Epoch, mpu.Revision) != (active.Epoch, active.Revision) =>
                $"{other} is not in step yet.",
            { } mpu when mpu.LineCards < active.LineCards => $"{other} does not reach every line card.",
            _ => null,
        };
    }

    public void Begin(ShellCall call, ShellReply reply, IReadOnlyList<CardId> cards)
    {
        if (call.Request.IsRepeat)
        {
            // The MPU that was asked has died over it, and to do it again would undo it.
            call.Answer(reply with { Output = $"{card.Id} is the active MPU.\n" });
        }
        else if (WhyNot(peers.Own, cards, peers.Greetings) is { } reason)
        {
            call.Answer(reply with { Ok = false, Output = $"% The switchover is refused. {reason}\n" });
        }
        else
        {
            pending = (call, reply, peers.Greetings.First(other => other.Card.Role is CardRole.Mpu), card.Now + Patience);
            store.Tell(new HandOver(IsOn: true));
        }
    }

    /// <summary>Answers once the line cards obey the other MPU, or once that has failed to take over.</summary>
    public void Review()
    {
        if (pending is not var (call, reply, standby, deadline)) return;
        var other = peers.Greetings.FirstOrDefault(each => each.Card == standby.Card);
        var hasTakenOver = other is { State: CardState.Active } && other.Epoch > standby.Epoch;
        var isDone = hasTakenOver && peers.Greetings.All(each => each.Epoch == other?.Epoch);
        if (!isDone && other is not null && card.Now < deadline) return;
        pending = null;
        store.Tell(new HandOver(IsOn: false));
        call.Answer(hasTakenOver
            ? reply with { Output = $"{standby.Card} is the active MPU.\n" }
            : reply with { Ok = false, Output = $"% {standby.Card} has not taken over. See display device.\n" });
    }
}
