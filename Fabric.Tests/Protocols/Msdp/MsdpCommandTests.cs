using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;
using Fabric.Protocols.Msdp;
using Fabric.Protocols.Sessions;
using Fabric.Tests.Protocols.Commands;

namespace Fabric.Tests.Protocols.Msdp;

public class MsdpCommandTests
{
    private const string Peer = "peer 10.0.0.2", Password = "open-sesame";

    private readonly Session session =
        new("sys", "multicast routing", "interface LoopBack0", "msdp", $"{Peer} connect-interface LoopBack0");

    [Theory]
    [InlineData($"{Peer} password simple {Password}")]
    [InlineData($"PE 10.0.0.2 P S {Password}")]
    public void A_password_is_kept_only_as_a_cipher_which_loads_again(string line)
    {
        Assert.True(session.Type(line).Ok);
        string[] displays = ["display this", "display current-configuration", "display msdp peer-status"];
        string[] texts =
        [
            session.Running.Text, $"{session.Settings.Msdp.Peers.Single()}",
            .. displays.SelectMany(display => new[] { session.Type(display).Output, session.Type(display, json: true).Output }),
        ];
        Assert.All(texts, text => Assert.DoesNotContain(Password, text));

        var loaded = FileReader.Read(Configuration.Empty, session.Running.Text, maySkip: false).Configuration;
        Assert.Equal("open-sesame"u8, loaded.Settings.Msdp.Peers.Single().Value.Password.Reveal());
    }

    [Theory]
    [InlineData($"peer 10.0.0.3 password simple {Password}")]
    [InlineData($"pe 10.0.0.3 pa si {Password}")]
    [InlineData($"{Peer} password {Password}")]
    [InlineData($"{Peer} password cipher {Password}")]
    [InlineData($"{Peer} password simple two {Password}")]
    [InlineData($"{Peer} pasword simple {Password}")]
    [InlineData($"peer 10.0.0.256 password simple {Password}")]
    [InlineData($"{Peer} password simple {Password}{Password}{Password}{Password}{Password}{Password}{Password}{Password}")]
    public void A_refusal_does_not_repeat_the_password(string line)
    {
        ShellReply[] replies = [session.Type(line), session.Type($"msdp\n{line}", ShellMode.Configure)];
        Assert.All(replies, reply => Assert.False(reply.Ok));
        Assert.All(replies, reply => Assert.DoesNotContain(Password, reply.Output));
    }

    [Fact]
    public void A_cipher_with_any_character_changed_is_refused()
    {
        var cipher = Secret.FromPlain(Password).Cipher;
        Assert.All(Enumerable.Range(0, cipher.Length), i =>
            Assert.Null(Secret.FromCipher($"{cipher[..i]}{(cipher[i] is 'A' ? 'B' : 'A')}{cipher[(i + 1)..]}")));
    }

    [Theory]
    [InlineData("timer keepalive 30 30", "shorter than the hold timer")]
    [InlineData("shutdown 10.0.0.3", "10.0.0.3 is not an MSDP peer")]
    [InlineData("static-rpf-peer 10.0.0.3", "10.0.0.3 is not an MSDP peer")]
    [InlineData("peer 239.0.0.1 connect-interface LoopBack0", "Wrong parameter")]
    [InlineData($"{Peer} sa-request-policy acl 3000", "Wrong parameter")]
    public void A_line_that_cannot_work_is_refused_with_its_cause(string line, string cause)
    {
        var before = session.Running;
        Assert.Contains(cause, session.Type(line).Output);
        Assert.Equal(before, session.Running);
    }

    [Fact]
    public void The_newest_description_and_mesh_group_are_shown()
    {
        foreach (var line in new[] { "description old", "description uplink to AS 200", "mesh-group edge", "mesh-group core" })
            Assert.True(session.Type($"{Peer} {line}").Ok);
        var status = session.Type("display msdp peer-status 10.0.0.2").Output;
        Assert.Contains(" Description: uplink to AS 200\n", status);
        Assert.Contains(" Mesh group peer joined: core\n", status);
    }

    [Fact]
    public void Undo_msdp_ends_every_session()
    {
        var router = MsdpRouter.With();
        Assert.Equal(3, router.Orders.OfType<MsdpPeerOrder>().Count());
        router.Type("undo msdp");
        Assert.Empty(router.Orders.OfType<MsdpPeerOrder>());
    }

    [Theory]
    [InlineData(100, 65_636)]
    [InlineData(4_294_967_295, 1_048_576)]
    public void The_cache_limit_also_bounds_what_the_line_card_keeps(uint limit, int kept) => Assert.Equal(
        kept,
        MsdpRouter.With($"peer 10.0.1.2 sa-cache-maximum {limit}").Orders.OfType<MsdpPeerOrder>().MinBy(order => order.Peer).Limit);
}
