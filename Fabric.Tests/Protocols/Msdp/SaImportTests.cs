using Fabric.Protocols.Msdp;
using Fabric.Tests.Dataplane;

namespace Fabric.Tests.Protocols.Msdp;

public class SaImportTests
{
    private static readonly Address Peer = MsdpRouter.Peers[0];

    /// <summary>The RP 172.16.0.1 is behind the peer or not, the policy denies the source 10.9.0.0, and 232.0.0.1 is SSM's.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void After_any_history_the_cache_holds_as_many_of_the_acceptable_SAs_as_it_may(int seed)
    {
        var router = MsdpRouter.With("acl basic 2000;rule deny source 10.9.0.0 0;rule permit;msdp");
        var (random, facts, import) = (new Random(seed), new ItemTable<Fact>(), new SaImport(Peer, router.Topology, []));
        var (isBehindPeer, hasPolicy, limit) = (false, false, int.MaxValue);
        for (var step = 0; step < 400; step++)
        {
            switch (random.Next(12))
            {
                case 0:
                    router.Add(MsdpRouter.Ospf("172.16.0.0/16", (isBehindPeer = !isBehindPeer) ? 1 : 2));
                    break;
                case 1:
                    router.Type((hasPolicy = !hasPolicy) ? $"peer {Peer} sa-policy import acl 2000" : $"undo peer {Peer} sa-policy import");
                    break;
                case 2:
                    router.Type($"peer {Peer} sa-cache-maximum {limit = random.Next(1, 8)}");
                    break;
                case 3:
                    import = new(Peer, router.Topology, facts.ToArray());
                    break;
                default:
                    var channel = Frames.Channel($"10.9.0.{random.Next(4)}", $"{random.Next(230, 233)}.0.0.1");
                    var rp = random.Next(2) == 0 ? Peer : Address.Parse("172.16.0.1");
                    var change = new Change(new HeardSaFact(Peer, channel, rp, false, new(step), Instant.Never), random.Next(4) == 0);
                    facts.Apply(change);
                    import.Apply(change);
                    break;
            }

            import.Reconfigure(router.Topology);
            facts.Update(import.Take());
            var acceptable = facts.OfType<HeardSaFact>().Select(sa => sa.Cached).Where(sa => (sa.Rp == Peer || isBehindPeer)
                && $"{sa.Channel.Group}" != "232.0.0.1" && !(hasPolicy && $"{sa.Channel.Source}" == "10.9.0.0")).ToHashSet();
            var cached = facts.OfType<CachedSaFact>().ToHashSet();
            Assert.Subset(acceptable, cached);
            Assert.Equal(Math.Min(limit, acceptable.Count), cached.Count);
        }
    }
}
