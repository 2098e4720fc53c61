using System.Runtime.InteropServices;
using Fabric.Dataplane.Linux.Native;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>An open eBPF map. The values of an array are also mapped into this process, where they are read with no system call.</summary>
internal sealed unsafe class BpfMap : IDisposable
{
    private const int Array = 2, Mappable = 1 << 10, ReadWrite = 3, Shared = 1;

    private readonly int bytes;
    private nint memory;

    private BpfMap(SafeFileHandle handle)
    {
        var (info, length) = (default(Info), sizeof(Info));
        Errno.Of(Libbpf.bpf_obj_get_info_by_fd((int)handle.DangerousGetHandle(), &info, ref length)).Check("inspect an eBPF map");
        (Handle, Name, bytes) = (handle, Marshal.PtrToStringUTF8((nint)info.Name)!, info.ValueSize * info.Entries);
    }

    public SafeFileHandle Handle { get; }

    public string Name { get; }

    public static BpfMap Open(uint id) => new(Libbpf.Own(Libbpf.bpf_map_get_fd_by_id(id), "open an eBPF map"));

    /// <summary>Creates an array of one zeroed value.</summary>
    public static BpfMap CreateValue(string name, int bytes) =>
        new(Libbpf.Own(Libbpf.bpf_map_create(Array, name, sizeof(int), bytes, 1, new(Mappable)), "allocate memory for the table"));

    /// <summary>The array's memory, which is valid until the map is disposed.</summary>
    public Span<T> Values<T>() where T : unmanaged
    {
        if (memory == 0)
        {
            var mapped = Libc.mmap(0, bytes, ReadWrite, Shared, Handle, 0);
            memory = mapped != -1 ? mapped : throw Errno.Last.Failure($"map {Name} into memory");
        }

        return new((void*)memory, bytes / sizeof(T));
    }

    public uint? Lookup<TKey>(TKey key) where TKey : unmanaged =>
        Libbpf.bpf_map_lookup_elem(Handle, &key, out var value) == 0 ? value : null;

    public void Update(int key, int value) => Errno.Of(Libbpf.bpf_map_update_elem(Handle, key, value, 0)).Check($"write to {Name}");

    public void Delete(int key) => Errno.Of(Libbpf.bpf_map_delete_elem(Handle, key)).Check($"delete from {Name}", Errno.NoEntry);

    public void Dispose()
    {
        if (memory != 0) _ = Libc.munmap(memory, bytes);
        memory = 0;
        Handle.Dispose();
    }

    [StructLayout(LayoutKind.Sequential)]
    private struct Info
    {
        public int Type, Id, KeySize, ValueSize, Entries, Flags;
        public fixed byte Name[16];
    }
}
