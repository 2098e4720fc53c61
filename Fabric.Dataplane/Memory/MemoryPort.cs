using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Dataplane.Table;

namespace Fabric.Dataplane.Memory;

/// <summary>A network device of a <see cref="MemoryHost"/>, and the socket for its cable.</summary>
internal sealed class MemoryPort(MemoryHost host, InterfaceName name, int device, MacAddress mac, int mtu, bool hasCarrier)
    : IRoutedDevice
{
    public InterfaceName Name => name;

    public int Device => device;

    public MacAddress Mac => mac;

    public int Mtu
    {
        get;
        set
        {
            if (field == value) return;
            field = value;
            host.OnChanged(name);
        }
    } = mtu;

    /// <summary>Unicast out of a multicast tunnel needs room for its label.</summary>
    int IRoutedDevice.Mtu => name.IsMTunnel ? Mtu - DomainDevice.LabelSize : Mtu;

    public bool Carrier
    {
        get;
        set
        {
            if (field == value) return;
            field = value;
            host.OnChanged(name);
        }
    } = hasCarrier;

    public bool Enabled => host.StateOf(name).Enabled;

    public IReadOnlyList<Prefix> Addresses => host.StateOf(name).Addresses;

    /// <summary>Called with each frame that leaves. The callee owns the array.</summary>
    public Action<byte[]>? Transmit { get; set; }

    public PortStatus Status => new(name, device, mac, Mtu, IsUp);

    public bool IsUp => Carrier && Enabled;

    /// <summary>A frame arrives, and is forwarded before this returns. The array is neither changed nor kept.</summary>
    public void Receive(byte[] frame)
    {
        if (!IsUp) return;
        host.ForwarderOf(name)?.Receive(device, frame);
        host.StackOf(name)?.Receive(this, frame);
    }

    public bool TrySend(byte[] frame)
    {
        var header = frame is [_, _, _, _, _, _, _, _, _, _, _, _, 0x81, 0, ..] ? 18 : 14;
        if (name.IsTunnel && VniLabel.Read(frame) is not null) header += VniLabel.Size + (frame[20] == 0x81 ? 4 : 0);
        if (!IsUp || frame.Length < header || frame.Length - header > Mtu) return false;
        Transmit?.Invoke(frame);
        return true;
    }
}
