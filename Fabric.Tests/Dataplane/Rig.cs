using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;

namespace Fabric.Tests.Dataplane;

/// <summary>A line card with three routed ports, and the far ends of their cables.</summary>
internal abstract class Rig : IDisposable
{
    public static InterfaceName A => InterfaceName.Parse("GE1/0/1");

    public static InterfaceName B => InterfaceName.Parse("GE1/0/2");

    public static InterfaceName C => InterfaceName.Parse("GE1/0/3");

    public static InterfaceName[] Names => [A, B, C];

    public IPlatform Platform { get; private set; }

    public IForwarder Table => Platform.Forwarder;

    public Recorder Heard { get; private set; }

    public abstract void Inject(InterfaceName port, byte[] frame);

    /// <summary>The UDP and PIM frames that have left a port since the last call.</summary>
    public abstract List<byte[]> Collect(InterfaceName port);

    /// <summary>The same, of any protocol.</summary>
    public virtual List<byte[]> CollectAll(InterfaceName port) => Collect(port);

    public virtual void SetAddresses(InterfaceName name, Prefix[] addresses) => Platform.SetInterface(name, enabled: true, addresses);

    /// <summary>Starts a second card of the chassis, which has no ports.</summary>
    public IPlatform StartEmptyCard(Recorder listener)
    {
        var card = OpenEmptyCard();
        Start(card, listener);
        return card;
    }

    public abstract void Unplug(InterfaceName port);

    /// <summary>Calls something that changes the card's machine, as one of the card's own threads would.</summary>
    public virtual void OnMachine(Action call) => call();

    public MacAddress MacOf(InterfaceName port) => Heard.Ports[port].Mac;

    /// <summary>Ends the card's process, if it has one, and starts another.</summary>
    public void Restart()
    {
        Platform?.Dispose();
        (Platform, Heard) = (Open(), new());
        Start(Platform, Heard);
    }

    public void Set(Channel channel, params Replica[] replicas) => Assert.Equal(0, Table.Apply([new(new(A, channel), replicas)]));

    /// <summary>Waits for as many frames as are expected, which must then be these.</summary>
    public void Expect(InterfaceName port, params byte[][] frames)
    {
        List<byte[]> seen = [];
        Recorder.Eventually(() =>
        {
            seen.AddRange(Collect(port));
            return seen.Count >= frames.Length;
        });
        Assert.Equal(frames.Select(Convert.ToHexString), seen.Select(Convert.ToHexString));
    }

    public void ExpectPunts(params Punt[] punts)
    {
        Recorder.Eventually(() => Heard.Punts.Count >= punts.Length);
        Assert.Equal(punts.Select(Describe), Heard.Punts.Select(Describe));
        Heard.Punts.Clear();

        static string Describe(Punt punt) => $"{punt.Port} {punt.Reason} {Convert.ToHexString(punt.Frame)}";
    }

    public void ExpectDrops(ForwarderDrop reason, long count)
    {
        Recorder.Eventually(() => Table.Dropped(reason) >= count);
        Assert.Equal(count, Table.Dropped(reason));
    }

    public virtual void Dispose() => Platform?.Dispose();

    protected abstract IPlatform Open();

    protected abstract IPlatform OpenEmptyCard();

    protected virtual void Start(IPlatform platform, Recorder listener) => platform.Start(listener);

    protected void Boot()
    {
        Restart();
        Recorder.Eventually(() => Heard.Ports.Values.All(port => port.HasCarrier));
        foreach (var port in Heard.Ports.Values) Table.SetPort(port.Name, new(port.Device, port.Mac, port.Mtu, port.Name, IsLocal: true));
    }
}
