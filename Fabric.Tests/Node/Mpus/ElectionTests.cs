using Fabric.Node.Backplane;
using Fabric.Node.Mpus;
using Fabric.Protocols.Chassis;

namespace Fabric.Tests.Node.Mpus;

public class ElectionTests
{
    /// <summary>This MPU is in slot 1, with the facts of epoch 2, which slot 0 led.</summary>
    [Theory]
    [InlineData("the active MPU is gone, and a line card has lost it too", null, 0, "Syncing", false, true)]
    [InlineData("only this MPU has lost it", null, 0, "Up", false, false)]
    [InlineData("this MPU reaches nobody", null, 0, null, false, false)]
    [InlineData("the other MPU may still be starting", null, 0, "Syncing", true, false)]
    [InlineData("the other is active", "Active", 2, "Syncing", false, false)]
    [InlineData("the other has newer facts", "Syncing", 4, "Syncing", false, false)]
    [InlineData("the other led this epoch", "Syncing", 2, "Syncing", false, false)]
    [InlineData("the other has older facts", "Syncing", 1, "Syncing", false, true)]
    public void An_MPU_claims_only_with_a_witness_and_the_best_facts(
        string when, string? peer, long peerEpoch, string? lineCard, bool awaitsPeer, bool claims)
    {
        List<Greeting> others = [];
        if (peer is not null) others.Add(new(CardId.Mpu(0), peerEpoch, Enum.Parse<CardState>(peer), 1));
        if (lineCard is not null) others.Add(new(CardId.LineCard(1), 2, Enum.Parse<CardState>(lineCard), 1));
        Assert.True(claims == Election.ShouldClaim(new(CardId.Mpu(1), 2, CardState.Standby, 1), others, awaitsPeer), when);
    }

    [Fact]
    public void An_MPU_waits_for_a_newer_configuration() => Assert.False(
        Election.ShouldClaim(new(CardId.Mpu(1), 2, CardState.Standby, 1), [new(CardId.LineCard(1), 2, CardState.Syncing, 2)], false));

    [Fact]
    public void Two_MPUs_never_claim_the_same_epoch()
    {
        var claimed = Enumerable.Range(0, 2)
            .Select(slot => Enumerable.Range(0, 9).Select(newest => Election.NextEpoch(slot, newest)).ToList()).ToList();
        Assert.Empty(claimed[0].Intersect(claimed[1]));
        Assert.All(claimed.SelectMany(epochs => epochs.Index()), each => Assert.True(each.Item > each.Index));
    }
}
