using Fabric.Protocols.Links;

namespace Fabric.Protocols.Bfd;

/// <summary>What one end asks of a session: an interface's settings, and the same three fields of a packet.</summary>
/// <param name="Transmit">Desired Min TX Interval.</param>
/// <param name="Receive">Required Min RX Interval.</param>
/// <param name="Multiplier">Detect Mult: how many of this end's packets the other may miss.</param>
internal sealed record BfdTimers(TimeSpan Transmit, TimeSpan Receive, byte Multiplier) : ILinkOptions
{
    public BfdTimers()
        : this(TimeSpan.FromMilliseconds(400), TimeSpan.FromMilliseconds(400), 5)
    {
    }

    /// <summary>Nothing else is derived from a session, so nothing waits for one.</summary>
    TimeSpan ILinkOptions.RelearnTime => TimeSpan.Zero;

    public static BfdTimers Read(Unpacker from) => new(new(from.Number()), new(from.Number()), from.Byte());

    public void Write(Packer packer) => packer.Number(Transmit.Ticks).Number(Receive.Ticks).Byte(Multiplier);
}
