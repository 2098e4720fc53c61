using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory;

namespace Fabric.Tests.Dataplane.Memory;

internal sealed class MemoryRig : Rig
{
    private readonly MemoryHost host;
    private readonly Dictionary<InterfaceName, List<byte[]>> sent = [];

    public MemoryRig(TimeProvider time)
    {
        host = new(time);
        foreach (var name in Names) host.AddPort(name, new(0x0200_0000_0000UL | name.Bits)).Transmit = (sent[name] = []).Add;
        Boot();
    }

    public override void Inject(InterfaceName port, byte[] frame) => host.Ports[port].Receive(frame);

    public override List<byte[]> Collect(InterfaceName port)
    {
        List<byte[]> frames = [.. sent[port]];
        sent[port].Clear();
        return frames;
    }

    public override void Unplug(InterfaceName port) => host.Ports[port].Carrier = false;

    protected override IPlatform Open() => host.Open(1, Names);

    protected override IPlatform OpenEmptyCard() => host.Open(2, []);
}
