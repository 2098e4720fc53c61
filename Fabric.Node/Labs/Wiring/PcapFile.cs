namespace Fabric.Node.Labs.Wiring;

/// <summary>Writes Ethernet frames in the classic pcap format, with microseconds.</summary>
internal sealed class PcapFile : IDisposable
{
    private const uint Magic = 0xA1B2C3D4;
    private const int SnapLength = 65_535;
    private const int Ethernet = 1;

    private readonly BinaryWriter writer;

    public PcapFile(string path)
    {
        writer = new(new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 1 << 16));
        writer.Write(Magic);
        writer.Write((ushort)2);
        writer.Write((ushort)4);
        writer.Write(0L);
        writer.Write(SnapLength);
        writer.Write(Ethernet);
    }

    /// <summary>Text as a file's name, in no other folder.</summary>
    public static string SafeName(string text) =>
        string.Concat(text.Take(120).Select(c => char.IsAsciiLetterOrDigit(c) || c is '-' ? c : '_'));

    public void Write(DateTimeOffset at, byte[] frame)
    {
        writer.Write((uint)at.ToUnixTimeSeconds());
        writer.Write((uint)(at.UtcTicks % TimeSpan.TicksPerSecond / TimeSpan.TicksPerMicrosecond));
        writer.Write(frame.Length);
        writer.Write(frame.Length);
        writer.Write(frame);
    }

    public void Dispose() => writer.Dispose();
}
