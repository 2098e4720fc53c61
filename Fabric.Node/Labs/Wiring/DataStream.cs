using Fabric.Node.Labs.Hosts;
using Fabric.Node.Simulation;

namespace Fabric.Node.Labs.Wiring;

/// <summary>Packets a second, bytes of UDP payload, and TTL.</summary>
internal readonly record struct StreamShape(double Rate, int Size, byte Ttl);

/// <summary>One host's packets to one group. Their numbers carry on when the stream is stopped and sent again.</summary>
internal sealed class DataStream(int id, LabHost sender, Address group)
{
    private readonly Dictionary<string, Reception> receptions = [];
    private object? sending;
    private (TimeSpan At, double Number) origin;

    public LabHost Sender => sender;

    public Address Group => Channel.Group;

    public Channel Channel { get; } = new(sender.SourceAddress(group.Family), group);

    public StreamShape Shape { get; private set; }

    public bool IsSending => sending is not null;

    /// <summary>How many packets have been sent, which is the number of the next.</summary>
    public int Sent { get; private set; }

    /// <summary>The number of the first packet after the mark.</summary>
    public int Marked { get; set; }

    public Reception At(string host) => receptions.GetValueOrDefault(host) ?? (receptions[host] = new(this));

    /// <summary>Sends the first packet after <paramref name="phase"/> of a period, so that many streams do not send in bursts.</summary>
    public void Start(Simulator clock, IHost host, StreamShape shape, double phase)
    {
        var (mine, began, first) = (sending = new(), clock.Elapsed, Sent);
        (Shape, origin) = (shape, (began, first - phase));
        Action? tick = null;
        tick = () =>
        {
            if (sending != mine) return;
            host.Send(Channel, shape, new(id, Sent++));
            Schedule();
        };
        Schedule();

        void Schedule() => clock.After(began + TimeSpan.FromSeconds((Sent - first + phase) / shape.Rate) - clock.Elapsed, tick!);
    }

    /// <summary>The number of the first packet that is due at or after a time since the last start.</summary>
    public int NumberAt(TimeSpan at) => (int)Math.Ceiling(origin.Number + (at - origin.At).TotalSeconds * Shape.Rate);

    public void Stop() => sending = null;

    public override string ToString() => $"{sender.Name} to {Group}";
}
