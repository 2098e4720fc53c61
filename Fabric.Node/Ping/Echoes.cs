using System.Buffers.Binary;
using System.Collections.Concurrent;
using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Memory.Stack;
using Fabric.Node.Backplane;

namespace Fabric.Node.Ping;

/// <summary>Asks the steward to send one echo request. <paramref name="Number"/> is its identifier and its sequence number.</summary>
internal sealed record SendEcho(int Number, byte[] Source, byte[] Destination, uint Interface, int Size, byte HopLimit) : ICardMessage;

internal sealed record Echoed(int Number, byte HopLimit, TimeSpan RoundTrip) : ICardMessage;

/// <summary>
/// The echo requests that one instance of a line card has under way. It times them itself, so the backplane does not count.
/// </summary>
internal sealed class Echoes(IHostStack stack, TimeProvider time)
{
    private const int Header = 8, MaxWaiting = 256;

    // Each takes the place of an old one that was never answered.
    private readonly ConcurrentDictionary<uint, (int Number, Address Destination, IActorRef Asker, long SentAt)> waiting = new();

    public void Send(SendEcho echo, IActorRef asker)
    {
        var (source, destination) = (Address.Read(echo.Source), Address.Read(echo.Destination));
        var message = new byte[Header + echo.Size];
        message[0] = UnicastFilter.EchoRequest(destination.Family);
        BinaryPrimitives.WriteInt32BigEndian(message.AsSpan(4), echo.Number);
        var packet = Icmp.Packet(source, destination, message) with { HopLimit = echo.HopLimit, Interface = new(echo.Interface) };
        waiting[PlaceOf(echo.Number)] = (echo.Number, destination, asker, time.GetTimestamp());
        stack.SendUnicast(packet);
    }

    public void Receive(HostPacket reply)
    {
        if (reply.Payload.Length < Header) return;
        var number = BinaryPrimitives.ReadInt32BigEndian(reply.Payload.AsSpan(4));
        if (!waiting.TryGetValue(PlaceOf(number), out var sent) || (sent.Number, sent.Destination) != (number, reply.Source)) return;
        waiting.TryRemove(PlaceOf(number), out _);
        sent.Asker.Tell(new Echoed(number, reply.HopLimit, time.GetElapsedTime(sent.SentAt)), ActorRefs.NoSender);
    }

    private static uint PlaceOf(int number) => ((uint)number >> 16) % MaxWaiting;
}
