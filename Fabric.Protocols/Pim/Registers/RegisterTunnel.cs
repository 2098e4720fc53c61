using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;
using Fabric.Protocols.Links;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Packets;
using Fabric.Protocols.Pim.Wire;

namespace Fabric.Protocols.Pim.Registers;

/// <summary>PIM on the register tunnel, which stands for all unicast that is not for one link. It runs on the steward card.</summary>
internal sealed class RegisterTunnel(LinkContext link, IReadOnlyList<Fact> earlier) : ILinkMachine
{
    private readonly RegisterSender sender = new(link, earlier.OfType<SuppressionFact>());
    private readonly RegisterReceiver receiver = new(link, earlier.OfType<RegisteredFact>());

    public Instant Deadline => Instant.Min(sender.Deadline, receiver.Deadline);

    public IEnumerable<Fact> Facts => sender.Facts.Concat(receiver.Facts);

    /// <summary>Whether a unicast packet is for the tunnel, and not for the link that it came by.</summary>
    public static bool Carries(Datagram datagram) => datagram is { Protocol: IpProtocol.Pim, Payload.Span: [var first, ..] }
        && (PimType)(first & 0xF) is PimType.Register or PimType.RegisterStop or PimType.CandidateRp;

    /// <summary>The settings are read as they are needed.</summary>
    public void Reconfigure()
    {
    }

    public void Receive(Datagram datagram)
    {
        var parsed = PimMessage.Parse(datagram);
        switch (parsed.Value)
        {
            case null:
                link.Refuse(datagram, parsed.Counter);
                break;
            case var _ when !datagram.Source.IsUnicast:
                link.Refuse(datagram, Counter.BadSender);
                break;
            case Register register:
                link.Count(Counter.RegisterReceived);
                if (register.IsNull) link.Count(Counter.NullRegisterReceived);
                receiver.OnRegister(datagram, register);
                break;
            case RegisterStop stop:
                link.Count(Counter.RegisterStopReceived);
                sender.OnRegisterStop(stop.Channel);
                break;
            case { Type: PimType.CandidateRp }:
                link.Count(Counter.CandidateRpReceived);
                link.PassOn(datagram);
                break;
            default:
                link.Count(Counter.Unsupported);
                break;
        }
    }

    public void Obey(Change order)
    {
        if (order.Item is Packet packet) link.Send(packet.Datagram, packet.Counter);
        else if (order.Item is RegisterOrder register) sender.Obey(register, order.Removed);
        else if (order.Item is RegisterStopOrder stop) receiver.Obey(stop, order.Removed);
        else if (order.Item is ClearEntry clear) receiver.Forget(clear.Channel);
    }

    public void Tick()
    {
        sender.Tick();
        receiver.Tick();
    }
}
