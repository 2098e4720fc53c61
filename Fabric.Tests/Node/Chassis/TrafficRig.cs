using System.Collections.Concurrent;
using System.Diagnostics;
using Fabric.Tests.Dataplane;
using Fabric.Tests.Dataplane.Linux;

namespace Fabric.Tests.Node.Chassis;

/// <summary>The example router in a namespace, with a numbered stream that comes in by one line card and leaves by the other.</summary>
internal sealed class TrafficRig : IDisposable
{
    public static readonly string[] Options =
        ["--config", ChassisRig.Example, "--port", "GigabitEthernet1/0/1=p1", "--port", "GigabitEthernet2/0/1=p2"];

    private readonly TestNamespace hosts = new();
    private readonly CableEnd source, receiver;
    private readonly ConcurrentQueue<int> received = [];
    private readonly ConcurrentDictionary<byte, bool> groupsSeen = [];
    private readonly Lock gate = new();
    private Thread stream;
    private volatile bool isOver;
    private byte groups;
    private int sent;

    public TrafficRig()
    {
        Router.Ip(["link set lo up", .. "12".Select(n => $"link add p{n} type veth peer name h{n} netns {hosts.Name}")]);
        hosts.Ip("link set h1 up", "link set h2 up");
        (source, receiver) = hosts.Run(() => (new CableEnd("h1"), new CableEnd("h2")));
        Chassis = new("nsenter", $"--net=/run/netns/{Router.Name}");
    }

    public TestNamespace Router { get; } = new();

    public ChassisRig Chassis { get; }

    /// <summary>Joins a new channel, and waits for its data. The first is the stream's, which flows from then on.</summary>
    public void Join()
    {
        var group = ++groups;
        Chassis.Await($"group {group} flows", () =>
        {
            receiver.Send(Report(group));
            source.Send(Frames.Data(ChannelOf(group), number: -1));
            Receive();
            return groupsSeen.ContainsKey(group);
        });
        if (stream is null) (stream = new(Pump)).Start();
    }

    /// <summary>Joins the next channel with one report, and gives the time until its data comes.</summary>
    public TimeSpan TimeJoin()
    {
        var (group, watch) = (++groups, Stopwatch.StartNew());
        for (receiver.Send(Report(group)); !groupsSeen.ContainsKey(group); Thread.Sleep(1))
        {
            Assert.True(watch.Elapsed < ChassisRig.Patience, $"Group {group} never flows.");
            source.Send(Frames.Data(ChannelOf(group), number: -1));
            Receive();
        }

        return watch.Elapsed;
    }

    /// <summary>Joins 100 silent sources in each of these groups of 232.2.0.0/16.</summary>
    public void JoinSilent(IEnumerable<int> numbers)
    {
        foreach (var number in numbers)
            receiver.Send(Report([232, 2, (byte)(number >> 8), (byte)number], [.. Enumerable.Range(100, 100).Select(host => (byte)host)]));
    }

    /// <summary>Ends the stream, every packet of which must have arrived once.</summary>
    public void AssertNothingLost()
    {
        isOver = true;
        stream.Join();
        SpinWait.SpinUntil(() => Receive() >= sent, TimeSpan.FromSeconds(10));
        Assert.NotEqual(0, sent);
        Assert.Equal(Enumerable.Range(0, sent), received.Order());
    }

    public void Dispose()
    {
        isOver = true;
        stream?.Join();
        foreach (var each in new IDisposable[] { Chassis, source, receiver, Router, hosts }) each.Dispose();
    }

    private static Channel ChannelOf(byte group) => Frames.Channel("192.0.2.10", $"232.1.1.{group}");

    private static byte[] Report(byte group) => Report([232, 1, 1, group], [10]);

    /// <summary>RFC 3376, 4.2: one record that allows these hosts of 192.0.2.0/24.</summary>
    private static byte[] Report(byte[] group, byte[] hosts)
    {
        byte[] report =
            [0x22, 0, 0, 0, 0, 0, 0, 1, 5, 0, 0, (byte)hosts.Length, .. group, .. hosts.SelectMany(host => new byte[] { 192, 0, 2, host })];
        return Frames.Ip(
            Frames.Channel("198.51.100.10", "224.0.0.22"), Frames.Igmp, report.With(2, Frames.Word(Frames.Checksum(report))),
            options: [0x94, 4, 0, 0]);
    }

    private void Pump()
    {
        for (; !isOver; sent++)
        {
            source.Send(Frames.Data(ChannelOf(1), number: sent));
            if (sent % 5000 == 0) receiver.Send(Report(1));
            Receive();
            Thread.Sleep(1);
        }
    }

    private int Receive()
    {
        lock (gate)
        {
            foreach (var frame in receiver.Drain().Where(frame => frame is [1, 0, 0x5E, 1, 1, ..]))
            {
                groupsSeen[frame[5]] = true;
                if (Frames.NumberOf(frame) is >= 0 and var number) received.Enqueue(number);
            }

            return received.Count;
        }
    }
}
