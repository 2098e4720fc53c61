using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Chassis;

/// <summary>
/// A running chassis, as a lab or a drill handles it. No card restarts by itself. In a chassis that is not redundant
/// all cards are one node, so what is done to one is done to all. Disposing ends it and removes what it set up.
/// </summary>
internal interface IChassis : IDisposable
{
    /// <summary>Every card, MPUs first. Of two MPUs that both believe that they are active, the older epoch's shows as syncing.</summary>
    IReadOnlyList<CardStatus> Status();

    /// <summary>Asks the active MPU, waiting up to ten seconds for there to be one. The reply is not Ok if there is none.</summary>
    ShellReply Execute(ShellRequest request);

    /// <summary>SIGKILL. It returns once the card is dead; a dead card stays so.</summary>
    void Kill(CardId card);

    /// <summary>SIGKILL, without the wait. The card can be started again only after <see cref="Kill"/>.</summary>
    void BeginKill(CardId card) => Kill(card);

    /// <summary>Starts a dead card, without waiting for it to be ready; a live card stays as it is.</summary>
    void Start(CardId card);

    void Freeze(CardId card);

    void Thaw(CardId card);
}

internal static class ChassisStatus
{
    extension(IReadOnlyList<CardStatus> cards)
    {
        /// <summary>Whether every card is at work: one MPU active, any other in step, and each line card up.</summary>
        public bool IsReady => cards.Any(card => card.State is CardState.Active)
            && cards.All(card => card.State is CardState.Active or CardState.Standby or CardState.Up);
    }
}
