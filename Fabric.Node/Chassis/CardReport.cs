using Fabric.Node.Backplane;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Chassis;

/// <summary>What a card on another host last said of itself.</summary>
internal sealed record HeardCard(CardId Card, CardState State, long Epoch);

/// <summary>What a running card has last made known of itself.</summary>
/// <param name="State">Its own view of its state.</param>
/// <param name="Epoch">The epoch that it leads or follows.</param>
/// <param name="ProcessId">Its process, if it is one.</param>
/// <param name="Address">Where its node listens for other cards.</param>
/// <param name="IsMember">Whether its node has joined the cluster.</param>
/// <param name="Namespace">Its network namespace.</param>
internal sealed record CardReport(
    CardState State = CardState.Syncing,
    long Epoch = 0,
    int? ProcessId = null,
    string? Address = null,
    bool IsMember = false,
    ulong? Namespace = null)
{
    /// <summary>The cards that it has reached before and cannot reach now.</summary>
    public IReadOnlyList<CardId> Lost { get; init; } = [];

    /// <summary>In a chassis across hosts, the cards that it can reach.</summary>
    public IReadOnlyList<HeardCard> Heard { get; init; } = [];

    public Release? Release { get; init; }

    /// <summary>The layout of the forwarding table that its release keeps in the kernel.</summary>
    public int? Table { get; init; }

    /// <summary>The status of a chassis from its cards' reports. A card that is not running has none.</summary>
    public static IReadOnlyList<CardStatus> Merge(IEnumerable<CardId> cards, Func<CardId, CardReport?> reportOf)
    {
        var reports = cards.Select(card => (Card: card, Report: reportOf(card))).ToList();
        var heard = reports.SelectMany(each => each.Report?.Heard ?? []).ToLookup(each => each.Card);
        reports = reports.ConvertAll(each => each.Report is null && heard[each.Card].MaxBy(said => said.Epoch) is { } far
            ? (each.Card, new CardReport(far.State, far.Epoch))
            : each);
        var newest = reports.Max(each => each.Report?.Epoch);

        // A card that hangs cannot say so, but the active MPU knows.
        var lost = reports.Find(each => each.Report?.State is CardState.Active && each.Report.Epoch == newest).Report?.Lost ?? [];
        return [.. reports.Select(each => new CardStatus(each.Card, each switch
        {
            (_, null) => CardState.Down,
            _ when lost.Contains(each.Card) => each.Card.Role is CardRole.Mpu ? CardState.Syncing : CardState.Down,

            // A line card is up or it is down. An MPU that hangs has not heard that it was replaced.
            ({ Role: CardRole.LineCard }, { State: not CardState.Up }) => CardState.Down,
            ({ Role: CardRole.Mpu }, { } report) when report.Epoch < newest => CardState.Syncing,
            (_, { } report) => report.State,
        }, each.Report?.ProcessId))];
    }
}
