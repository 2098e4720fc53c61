using System.Runtime.InteropServices;

namespace Fabric.Dataplane.Linux.Netlink;

/// <summary>Builds the body of a request.</summary>
internal sealed class NetlinkRequest
{
    private readonly List<byte> bytes = [];

    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(bytes);

    public static NetlinkRequest With<T>(T header) where T : unmanaged => new NetlinkRequest().Append(MemoryMarshal.AsBytes([header]));

    public NetlinkRequest Add<T>(ushort type, T value) where T : unmanaged => AddBytes(type, MemoryMarshal.AsBytes([value]));

    public NetlinkRequest AddAddress(ushort type, Address address)
    {
        Span<byte> value = stackalloc byte[16];
        return AddBytes(type, value[..address.Write(value)]);
    }

    public NetlinkRequest AddBytes(ushort type, ReadOnlySpan<byte> value) =>
        Append(MemoryMarshal.AsBytes([(ushort)(value.Length + 4), type])).Append(value);

    public NetlinkRequest Append(ReadOnlySpan<byte> value)
    {
        bytes.AddRange(value);
        while (bytes.Count % 4 != 0) bytes.Add(0);
        return this;
    }
}
