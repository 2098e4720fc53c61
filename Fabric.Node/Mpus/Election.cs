using Fabric.Node.Backplane;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Mpus;

/// <summary>Who is active. Even epochs are slot 0's and odd ones slot 1's, so two MPUs never claim the same.</summary>
internal static class Election
{
    /// <summary>Whether an MPU that is not active should become so.</summary>
    /// <param name="self">What it would say of itself.</param>
    /// <param name="others">What the cards that it can reach have said.</param>
    /// <param name="awaitsPeer">Whether the other MPU, which may have the newer journal, could still be starting.</param>
    public static bool ShouldClaim(Greeting self, IReadOnlyList<Greeting> others, bool awaitsPeer)
    {
        // A line card is the witness. If none lacks an MPU, this one's own link is what has failed.
        if (!others.Any(card => card is { Card.Role: CardRole.LineCard, State: CardState.Syncing })) return false;

        // A newer configuration is on its way.
        if (others.Any(card => card.Revision > self.Revision)) return false;
        if (others.FirstOrDefault(card => card.Card.Role is CardRole.Mpu) is not { } peer) return !awaitsPeer;
        return peer.State is not CardState.Active && Rank(self).CompareTo(Rank(peer)) > 0;
    }

    public static long NextEpoch(int slot, long newest) => newest + (newest % 2 == slot ? 2 : 1);

    /// <summary>The newer facts win; and of one epoch's, those of the MPU that led it, which has all that was acknowledged.</summary>
    private static (long, bool) Rank(Greeting mpu) => (mpu.Epoch, mpu.Epoch % 2 == mpu.Card.Slot);
}
