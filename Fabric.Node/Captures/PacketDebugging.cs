using Fabric.Node.Telemetry;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Packets;

namespace Fabric.Node.Captures;

/// <summary>The lines of <c>debugging</c>: a message as <c>fabric decode</c> reads it.</summary>
internal static class PacketDebugging
{
    extension(Logbook book)
    {
        public void Debug(InterfaceName link, Datagram packet, bool isSent)
        {
            if (!book.IsDebugging || FrameDecoder.Decode(packet) is not { } decoded) return;
            var protocol = packet.Protocol switch
            {
                _ when link.IsBridge => packet.Family.Snooping,
                IpProtocol.Igmp or IpProtocol.IcmpV6 => packet.Family.Membership,
                _ when decoded.Message is "bfd" => Protocol.Bfd,
                _ => packet.Family.Pim,
            };
            book.Debug(protocol, decoded, isSent, $"on {link} from {packet.Source} to {packet.Destination}");
        }

        public void DebugSent(InterfaceName link, byte[] frame)
        {
            if (book.IsDebugging && IpFrame.Parse(frame).Value is { } packet) book.Debug(link, packet, isSent: true);
        }

        /// <summary>A message that cannot be read is shown under any topic of its protocol.</summary>
        public void Debug(Protocol protocol, Decoded decoded, bool isSent, string where)
        {
            var topic = book.Switches.Topics(isSent).FirstOrDefault(topic => topic.Protocol == protocol
                && topic.Messages.Any(start => decoded.Message?.StartsWith(start, StringComparison.Ordinal) is not false));
            if (topic is null) return;
            book.Debug(topic, () =>
            {
                var details = decoded.Fields is { } fields ? DisplayJson.Of(fields).TrimEnd() : decoded.Error;
                return $"{(isSent ? "Sent" : "Received")} {decoded.Message ?? "a bad message"} {where}: {details}".TrimEnd(':', ' ');
            });
        }
    }
}
