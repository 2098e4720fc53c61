using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory;
using Fabric.Dataplane.Table;
using Fabric.Tests.Support;
using static Fabric.Tests.Dataplane.Recorder;

namespace Fabric.Tests.Dataplane.Memory;

public sealed class SocketPlatformTests : IDisposable
{
    private static readonly InterfaceName Up = InterfaceName.Parse("GE1/0/1"), Down = InterfaceName.Parse("GE2/0/1");
    private static readonly Channel Channel = Frames.Sample("IPv4");

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_burst_reaches_another_cards_wire_in_order_although_its_reader_stalls()
    {
        using var card = Open(folder.Path);
        using var stall = new ManualResetEventSlim();
        using SocketWire source = new(folder.Path, 1), receiver = new(folder.Path, 2);
        var numbers = new ConcurrentQueue<int>();
        receiver.Received = frame =>
        {
            stall.Wait();
            numbers.Enqueue(Frames.NumberOf(frame));
        };
        card.Forwarder.SetPort(Up, new(1, SocketPlatform.MacOf(1), 1500, Up, IsLocal: true));
        card.Forwarder.SetPort(Down, new(2, SocketPlatform.MacOf(2), 1500, Down, IsLocal: false));
        card.Forwarder.Apply([new(new(Up, Channel), [Replica.Routed(Down)])]);

        for (var i = 0; i < 5000; i++) Assert.True(source.Send(Frames.Data(Channel, number: i)));
        Eventually(() => card.Forwarder.CountersOf(new(Up, Channel)).Copies == 5000);
        stall.Set();

        Eventually(() => numbers.Count == 5000);
        Assert.Equal(Enumerable.Range(0, 5000), numbers);
    }

    [Fact]
    public void A_card_that_starts_again_hears_and_reaches_the_same_wire()
    {
        using var wire = new SocketWire(folder.Path, 1);
        var (heard, sent, report) = (new Recorder(), new ConcurrentQueue<byte[]>(), Frames.Ip(Channel, Frames.Igmp, new byte[8]));
        wire.Received = sent.Enqueue;
        Open(folder.Path).Dispose();
        using var card = Open(folder.Path);
        card.Start(heard);
        card.Forwarder.SetPort(Up, new(1, heard.Ports[Up].Mac, 1500, Up, IsLocal: true));

        wire.Send(report);
        Assert.True(card.Send(Up, report));

        Eventually(() => !heard.Punts.IsEmpty && !sent.IsEmpty);
        Assert.Equal(report, Assert.Single(heard.Punts).Frame);
        Assert.Equal(report, Assert.Single(sent));
    }

    [Fact]
    public void A_card_hears_unicast_on_its_wire_and_asks_there_for_a_neighbor()
    {
        using var wire = new SocketWire(folder.Path, 1);
        var (heard, sent, ends) = (new Recorder(), new ConcurrentQueue<byte[]>(), Frames.Channel("10.0.1.2", "10.0.1.1"));
        wire.Received = sent.Enqueue;
        using var card = Open(folder.Path);
        card.Start(heard);
        card.SetInterface(Up, enabled: true, [new(ends.Group, 24)]);

        wire.Send(Frames.Ip(ends, Frames.Pim, [0x22, 0, 0, 0]).With(0, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF));
        Assert.True(card.SendUnicast(new(ends.Group, ends.Source, Frames.Pim, [0x21])));

        Eventually(() => !heard.Unicasts.IsEmpty && !sent.IsEmpty);
        Assert.Equal((ends.Source, Up), (heard.Unicasts.Single().Source, heard.Unicasts.Single().Interface));
        Assert.Equal([8, 6], sent.Single()[12..14]);
    }

    [Fact]
    public void A_directory_too_deep_for_a_socket_is_refused_with_the_remedy()
    {
        var deep = Directory.CreateDirectory(folder.PathOf(new string('d', 120))).FullName;
        Assert.Contains("shorter name", Assert.Throws<PlatformException>(() => Open(deep)).Message);
    }

    private static SocketPlatform Open(string directory) =>
        SocketPlatform.Open(directory, 1, new Dictionary<InterfaceName, int> { [Up] = 1 }, TimeProvider.System);
}
