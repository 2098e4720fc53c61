using Fabric.Node.Labs.Wiring;

namespace Fabric.Node.Labs.Hosts;

/// <summary>A host's IP stack, as an application uses it.</summary>
internal interface IHost
{
    void SetFilter(Address group, SourceFilter filter);

    void Send(Channel channel, StreamShape shape, DataPacket packet);
}
