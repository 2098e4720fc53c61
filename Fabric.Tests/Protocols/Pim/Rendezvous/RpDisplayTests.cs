using static Fabric.Tests.Protocols.Pim.Rendezvous.RpRouter;

namespace Fabric.Tests.Protocols.Pim.Rendezvous;

public sealed class RpDisplayTests
{
    private readonly RpRouter router = new(
        "acl basic 2001", "rule permit source 239.0.0.0 0.255.255.255",
        "pim", "c-bsr 10.0.1.1 scope 239.0.0.0 8 priority 9", "static-rp 10.8.0.1", "static-rp 10.8.0.2 2001 bidir preferred",
        "anycast-rp 10.8.0.1 10.0.2.1", "anycast-rp 10.8.0.1 10.0.3.1", "anycast-rp 10.8.0.1 10.7.0.1");

    public RpDisplayTests()
    {
        router.Hear(Bsm("10.9.9.9", 64, "225.0.0.0/8 10.9.0.1", "226.0.0.0/8 b 10.0.2.1,5,180"));
        router.RunTo(20);
        router.HearCandidate("10.9.0.2", 200, [new(Prefix.Parse("239.0.0.0/8"))]);
        router.RunTo(30);
    }

    [Fact]
    public void Each_zone_shows_its_BSR() => Assert.Equal("""
         Scope: non-scoped
             State: Accept Preferred
             Bootstrap timer: 00:01:40
             Elected BSR address: 10.9.9.9
               Priority: 64
               Hash mask length: 30
               Uptime: 00:00:30

         Scope: 239.0.0.0/8
             State: Elected
             Bootstrap timer: 00:00:50
             Elected BSR address: 10.0.1.1
               Priority: 9
               Hash mask length: 30
               Uptime: 00:00:25
             Candidate BSR address: 10.0.1.1
               Priority: 9
               Hash mask length: 30

        """, router.Show("display pim bsr-info"));

    [Fact]
    public void A_router_that_has_heard_no_BSR_accepts_any() =>
        Assert.Equal(" Scope: non-scoped\n     State: Accept Any\n", router.Show("display ipv6 pim bsr-info"));

    [Fact]
    public void Every_RP_is_shown_by_its_origin() => Assert.Equal("""
         BSR RP information:
           Scope: non-scoped
             Group/MaskLen: 225.0.0.0/8
               RP address               Priority  HoldTime  Uptime    Expires
               10.9.0.1                 192       150       00:00:30  00:02:00
             Group/MaskLen: 226.0.0.0/8 [B]
               RP address               Priority  HoldTime  Uptime    Expires
               10.0.2.1 (local)         5         180       00:00:30  00:02:30
           Scope: 239.0.0.0/8
             Group/MaskLen: 239.0.0.0/8
               RP address               Priority  HoldTime  Uptime    Expires
               10.9.0.2                 192       200       00:00:10  00:03:10

        Static RP information:
               RP address               ACL   Mode    Preferred
               10.8.0.1                 ----  pim-sm  No
               10.8.0.2                 2001  bidir   Yes

         Anycast-RP 10.8.0.1 members:
               Member address           State
               10.0.2.1                 Active
               10.0.3.1                 Backup
               10.7.0.1                 Remote

        """, router.Show("display pim rp-info"));

    [Fact]
    public void One_group_shows_the_best_of_each_kind_and_the_choice() => Assert.Equal("""
         BSR RP address is: 10.9.0.1
           Priority: 192
           HoldTime: 150
           Uptime: 00:00:30
           Expires: 00:02:00

         Static RP address is: 10.8.0.1
           Preferred: No
           Configured ACL: ----

         RP mapping for this group is: 10.9.0.1

        """, router.Show("display pim rp-info 225.0.0.1"));

    [Fact]
    public void A_BSR_shows_its_candidates() => Assert.Equal("""
         Scope: 239.0.0.0/8
             Group/MaskLen: 239.0.0.0/8
               C-RP address             Priority  HoldTime  Uptime    Expires
               10.9.0.2                 192       200       00:00:10  00:03:10

        """, router.Show("display pim c-rp"));

    [Fact]
    public void A_candidate_shows_what_it_offers_and_whether_the_address_is_its_own()
    {
        router.Type("c-rp 10.0.2.1 priority 3 group-policy 2001", "c-rp 10.6.6.6");
        Assert.Matches(
            @"^ Candidate RP: 10.0.2.1\(GE1/0/2\)\n +Priority: 3\n +HoldTime: 180\n +Advertisement interval: 60\n"
            + @" +Next advertisement scheduled at: 00:00:0[0-3]\n +Group/MaskLen: 239.0.0.0/8\n Candidate RP: 10.6.6.6\(inactive\)\n",
            router.Show("display pim c-rp local"));
    }
}
