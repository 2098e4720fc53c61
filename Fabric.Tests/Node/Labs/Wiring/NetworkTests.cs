using Fabric.Dataplane.Memory.Stack;
using Fabric.Node.Labs;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Packets;
using Fabric.Tests.Dataplane;

namespace Fabric.Tests.Node.Labs.Wiring;

public sealed class NetworkTests : IDisposable
{
    private static readonly End Sender = new("S");

    private readonly VirtualTestbed testbed =
        VirtualTestbed.Build(TestLab.Plan(TestLab.Segment, "wait: 1s"), new(), CancellationToken.None);

    public void Dispose() => testbed.Dispose();

    [Theory]
    [InlineData("10.0.0.1", "10.0.0.9")]
    [InlineData("2001:db8::1", "2001:db8::9")]
    public void A_register_in_fragments_counts_once(string source, string rp)
    {
        var (from, to) = (Address.Parse(source), Address.Parse(rp));
        byte[] message = [0x21, .. new byte[7], .. Frames.Data(Frames.Sample($"{from.Family}"), size: 1500)[14..]];
        Datagram.Checksummed(from, to, IpProtocol.Pim, message);
        var fragments = IpPacket.FromSource(new(from, to, Frames.Pim, message), id: 1, mtu: 1500);

        foreach (var piece in fragments)
            testbed.Network.Transmit(Sender, [.. new byte[12], .. Frames.Word(piece.EtherType), .. piece.Bytes]);

        Assert.Equal((2, 1), (fragments.Count, testbed.Network.Count(Sender, Direction.Out, Message.PimRegister, null)));
    }

    [Fact]
    public void Only_the_host_that_has_an_address_answers_ARP_and_ND_for_it()
    {
        const string WhoHas2 = "FFFFFFFFFFFF0200000000010806" + "0001080006040001" + "0200000000010A000001" + "0000000000000A000002";
        var (asker, target) = (Address.Parse("2001:db8::1"), Address.Parse("2001:db8::2"));
        List<byte[]> answers = [];
        testbed.Wait(TimeSpan.FromSeconds(5));
        testbed.Network.Plugs[Sender].Receive = answers.Add;
        var solicitation = Datagram.Checksummed(
            asker, Address.Parse("ff02::1:ff00:2"), IpProtocol.IcmpV6, [135, .. new byte[7], .. Peer.Bytes(target)]);

        testbed.Network.Transmit(Sender, Convert.FromHexString(WhoHas2));
        testbed.Network.Transmit(Sender, IpFrame.Write(solicitation with { Ttl = 255 }, Sender.Mac));
        testbed.Wait(TimeSpan.FromSeconds(1));

        Assert.Equal([new End("A").Mac, new End("A").Mac], answers.Select(frame => MacAddress.Read(frame.AsSpan(6))));
        Assert.Equal((2, 136, 0x60), (answers[0][21], answers[1][54], answers[1][58]));
    }
}
