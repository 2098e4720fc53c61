using System.Globalization;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs.Steps;

/// <summary>Kills, starts, freezes or thaws cards.</summary>
internal sealed record CardStep(CardAction Action, string Device, CardName Card) : Step
{
    public override Mismatch? Run(LabRun run)
    {
        var chassis = run.Testbed.ChassisOf(Device);
        var cards = Action.Undoes is { } earlier && Card.IsByRole
            ? run.Stopped.GetValueOrDefault((earlier, Device, Card), [])
            : run.Find(Device, Card);
        if (cards.Count == 0) return new($"{Device} has such a card", chassis.Status().Summary);

        run.Stopped[(Action, Device, Card)] = cards;
        cards.ForEach(Action switch
        {
            CardAction.Kill => chassis.Kill,
            CardAction.Start => chassis.Start,
            CardAction.Freeze => chassis.Freeze,
            _ => chassis.Thaw,
        });
        return null;
    }
}

internal enum CardAction
{
    Kill,
    Start,
    Freeze,
    Thaw,
}

internal enum CardKind
{
    ActiveMpu,
    StandbyMpu,
    AllMpus,
    Slot,
    All,
}

/// <summary>How a step names cards.</summary>
internal readonly record struct CardName(CardKind Kind, int Slot = 0)
{
    /// <summary>Which card such a name means changes as a lab runs.</summary>
    public bool IsByRole => Kind is CardKind.ActiveMpu or CardKind.StandbyMpu;

    public static string Choices => "active-mpu, standby-mpu, all-mpus, slot N or all";

    public static CardName? Parse(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
    {
        ["active-mpu"] => new(CardKind.ActiveMpu),
        ["standby-mpu"] => new(CardKind.StandbyMpu),
        ["all-mpus"] => new(CardKind.AllMpus),
        ["all"] => new(CardKind.All),
        ["slot", var number] when int.TryParse(number, NumberStyles.None, null, out var slot) => new(CardKind.Slot, slot),
        _ => null,
    };

    public IEnumerable<CardId> Among(IReadOnlyList<CardStatus> cards)
    {
        var (lineCard, hasActive) = (CardId.LineCard(Slot), cards.Any(card => card.State is CardState.Active));
        return cards.Where(Kind switch
        {
            CardKind.ActiveMpu => card => card.State is CardState.Active,
            CardKind.StandbyMpu => card => hasActive && card is { Card.Role: CardRole.Mpu, State: CardState.Standby or CardState.Syncing },
            CardKind.AllMpus => card => card.Card.Role is CardRole.Mpu,
            CardKind.Slot => card => card.Card == lineCard,
            _ => (Func<CardStatus, bool>)(_ => true),
        }).Select(card => card.Card);
    }
}

internal static class Cards
{
    extension(CardAction action)
    {
        public CardAction? Undoes => action switch
        {
            CardAction.Start => CardAction.Kill,
            CardAction.Thaw => CardAction.Freeze,
            _ => null,
        };
    }

    extension(IReadOnlyList<CardStatus> cards)
    {
        public string Summary => string.Join(", ", cards.Select(card => $"{card.Card} {card.State.ToString().ToLowerInvariant()}"));
    }
}
