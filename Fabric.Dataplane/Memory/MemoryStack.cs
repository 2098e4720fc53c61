using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;

namespace Fabric.Dataplane.Memory;

/// <summary>One line card's hold on a <see cref="MemoryInstance"/>. Once disposed it changes and hears nothing.</summary>
internal sealed class MemoryStack(MemoryInstance instance, UnicastFilter filter) : IHostStack, IDisposable
{
    private readonly TcpStack.Process tcp = instance.Stack.Tcp.NewProcess();
    private IStackListener? listener;
    private Action? afterRoutes;
    private volatile bool disposed;

    public ITcp Tcp => tcp;

    public void Start(IStackListener listener, Action afterRoutes)
    {
        (this.listener, this.afterRoutes) = (listener, afterRoutes);
        if (!disposed) instance.Add(this);
    }

    public void SetRoute(Prefix prefix, int metric, IReadOnlyList<DeviceHop> hops)
    {
        if (!disposed) instance.Installed.Set(prefix, metric, hops);
    }

    public void RemoveRoute(Prefix prefix)
    {
        if (!disposed) instance.Installed.Remove(prefix);
    }

    public IReadOnlyList<Prefix> InstalledRoutes() => instance.Installed.Prefixes;

    public bool SendUnicast(HostPacket packet) => !disposed && UnicastFilter.MaySend(packet) && instance.Stack.Send(packet);

    public void SetMtracePort(Family family, int? port) => filter.SetMtracePort(family, port);

    public void OnRoutes(IReadOnlyList<HostRoute> routes, bool complete)
    {
        listener?.OnRoutes(routes, complete);
        if (!complete) afterRoutes?.Invoke();
    }

    public void OnUnicast(HostPacket packet)
    {
        if (filter.Admits(packet)) listener?.OnUnicast(packet);
    }

    public void Dispose()
    {
        disposed = true;
        instance.Remove(this);
        tcp.Dispose();
    }
}
