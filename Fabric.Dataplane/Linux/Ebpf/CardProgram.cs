using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>
/// A loaded forwarder and its maps. It is attached with no link object and pinned nowhere, so it lives for as long as
/// a device holds it, and is found again by asking that device.
/// </summary>
internal sealed unsafe class CardProgram : IDisposable
{
    private const string Name = "fabric_ingress";
    private const int MostProgramsOnADevice = 64, MostMaps = 64;
    private const uint Replace = 4;

    private readonly SafeFileHandle handle;
    private readonly Dictionary<string, BpfMap> maps;

    private CardProgram(SafeFileHandle handle, uint id, uint[] mapIds)
    {
        (this.handle, Id) = (handle, id);
        maps = mapIds.Select(BpfMap.Open).ToDictionary(map => map.Name);
    }

    public uint Id { get; }

    public ref CardRecord Record => ref maps[Layout.RecordMap].Values<CardRecord>()[0];

    public BpfMap this[string name] => maps[name];

    public static byte[] Image()
    {
        using var stream = typeof(CardProgram).Assembly.GetManifestResourceStream("forwarder.o")!;
        var image = new byte[stream.Length];
        stream.ReadExactly(image);
        return image;
    }

    /// <summary>
    /// Loads this release's program, over the maps of an earlier one, or else sharing those of the chassis with a sibling.
    /// </summary>
    public static CardProgram Load(CardProgram? earlier, CardProgram? sibling)
    {
        Libbpf.libbpf_set_print(0);
        var image = Image();
        fixed (byte* bytes = image)
        {
            var loader = Libbpf.bpf_object__open_mem(bytes, image.Length, 0);
            if (loader == 0) throw Errno.Last.Failure("read the eBPF forwarder");
            try
            {
                foreach (var (name, map) in earlier?.maps ?? sibling?.maps.Where(map => IsOfChassis(map.Key)) ?? [])
                    Errno.Of(Libbpf.bpf_map__reuse_fd(Libbpf.bpf_object__find_map_by_name(loader, name), map.Handle)).Check("adopt a map");
                Errno.Of(Libbpf.bpf_object__load(loader)).Check("load the eBPF forwarder");
                var program = Libbpf.bpf_program__fd(Libbpf.bpf_object__find_program_by_name(loader, Name));
                var record = Libbpf.bpf_map__fd(Libbpf.bpf_object__find_map_by_name(loader, Layout.RecordMap));
                Errno.Of(Libbpf.bpf_prog_bind_map(program, record, 0)).Check("give the eBPF forwarder its record");
                return Open(Inspect(program, []).Id)!;
            }
            finally
            {
                Libbpf.bpf_object__close(loader);
            }
        }
    }

    /// <summary>The forwarder that receives a device's frames, whichever chassis it belongs to.</summary>
    public static CardProgram? On(int device)
    {
        Query(device, out var ids).Check("ask a device for its eBPF programs", Errno.NoEntry, Errno.NoDevice);
        return ids.Select(Open).FirstOrDefault(program => program is not null);
    }

    public static Errno Query(int device, out uint[] ids)
    {
        var (found, count) = (new uint[MostProgramsOnADevice], MostProgramsOnADevice);
        var error = Errno.Of(Libbpf.bpf_prog_query(device, Libbpf.TcxIngress, 0, out _, found, ref count));
        ids = error is Errno.None ? found[..count] : [];
        return error;
    }

    public bool IsOn(int device) => Query(device, out var ids) is Errno.None && ids.Contains(Id);

    /// <summary>Takes the place of the forwarder that is there, if any, with no frame falling between the two.</summary>
    public void Attach(int device)
    {
        using var old = On(device);
        var options = new Libbpf.AttachOptions { Size = sizeof(Libbpf.AttachOptions) };
        if (old is not null) options = options with { Flags = Replace, Replaced = (int)old.handle.DangerousGetHandle() };
        Errno.Of(Libbpf.bpf_prog_attach_opts(handle, device, Libbpf.TcxIngress, options)).Check("attach the eBPF forwarder");
    }

    public void Detach(int device) => Errno.Of(Libbpf.bpf_prog_detach2(handle, device, Libbpf.TcxIngress))
        .Check("detach the eBPF forwarder", Errno.NoEntry, Errno.NoDevice);

    public void Dispose()
    {
        foreach (var map in maps.Values) map.Dispose();
        handle.Dispose();
    }

    private static bool IsOfChassis(string map) =>
        map is Layout.ChassisMap or Layout.MacMap or Layout.TunnelMap or Layout.EndMap or Layout.PeerMap or Layout.PatchMap
            or Layout.DomainMap or Layout.StreamMap or Layout.RouteMap or Layout.LabelMap or Layout.WayMap or Layout.TerminalMap;

    /// <summary>Null if the program is not a forwarder, or has just gone.</summary>
    private static CardProgram? Open(uint id)
    {
        var descriptor = Libbpf.bpf_prog_get_fd_by_id(id);
        if (Errno.Of(descriptor) is Errno.NoEntry) return null;
        var handle = Libbpf.Own(descriptor, "open an eBPF program");
        var mapIds = new uint[MostMaps];
        var info = Inspect(descriptor, mapIds);
        if (Marshal.PtrToStringUTF8((nint)info.Name) == Name) return new(handle, id, mapIds[..info.MapCount]);
        handle.Dispose();
        return null;
    }

    private static Info Inspect(int descriptor, Span<uint> mapIds)
    {
        fixed (uint* ids = mapIds)
        {
            var (info, length) = (new Info { MapCount = mapIds.Length, MapIds = ids }, sizeof(Info));
            Errno.Of(Libbpf.bpf_obj_get_info_by_fd(descriptor, &info, ref length)).Check("inspect an eBPF program");
            return info;
        }
    }

    /// <summary>The start of struct bpf_prog_info.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 80)]
    private struct Info
    {
        [FieldOffset(4)]
        public uint Id;

        [FieldOffset(52)]
        public int MapCount;

        [FieldOffset(56)]
        public uint* MapIds;

        [FieldOffset(64)]
        public fixed byte Name[16];
    }
}
