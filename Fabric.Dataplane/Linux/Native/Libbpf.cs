using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Dataplane.Linux.Native;

/// <summary>The part of libbpf 1.0 that the forwarder uses. A negative result is an <see cref="Errno"/>.</summary>
internal static unsafe partial class Libbpf
{
    public const string Library = "libbpf.so.1";
    public const int TcxIngress = 46;

    public static SafeFileHandle Own(int descriptor, string attempt) =>
        descriptor >= 0 ? new(descriptor, ownsHandle: true) : throw Errno.Of(descriptor).Failure(attempt);

    [LibraryImport(Library)]
    public static partial nint libbpf_set_print(nint printer);

    [LibraryImport(Library, SetLastError = true)]
    public static partial nint bpf_object__open_mem(byte* image, nint size, nint options);

    [LibraryImport(Library)]
    public static partial int bpf_object__load(nint bpfObject);

    [LibraryImport(Library)]
    public static partial void bpf_object__close(nint bpfObject);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint bpf_object__find_map_by_name(nint bpfObject, string name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint bpf_object__find_program_by_name(nint bpfObject, string name);

    [LibraryImport(Library)]
    public static partial int bpf_program__fd(nint program);

    [LibraryImport(Library)]
    public static partial int bpf_map__fd(nint map);

    [LibraryImport(Library)]
    public static partial int bpf_map__reuse_fd(nint map, SafeFileHandle existing);

    [LibraryImport(Library)]
    public static partial int bpf_prog_bind_map(int program, int map, nint options);

    [LibraryImport(Library)]
    public static partial int bpf_prog_attach_opts(SafeFileHandle program, int device, int type, in AttachOptions options);

    [LibraryImport(Library)]
    public static partial int bpf_prog_detach2(SafeFileHandle program, int device, int type);

    [LibraryImport(Library)]
    public static partial int bpf_prog_query(int device, int type, uint flags, out uint attachFlags, Span<uint> ids, ref int count);

    [LibraryImport(Library)]
    public static partial int bpf_prog_get_fd_by_id(uint id);

    [LibraryImport(Library)]
    public static partial int bpf_map_get_fd_by_id(uint id);

    [LibraryImport(Library)]
    public static partial int bpf_obj_get_info_by_fd(int descriptor, void* info, ref int length);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int bpf_map_create(int type, string name, int keySize, int valueSize, int entries, in CreateOptions options);

    [LibraryImport(Library)]
    public static partial int bpf_map_get_next_key(SafeFileHandle map, void* key, void* next);

    [LibraryImport(Library)]
    public static partial int bpf_map_lookup_elem(SafeFileHandle map, void* key, void* value);

    [LibraryImport(Library)]
    public static partial int bpf_map_update_elem(SafeFileHandle map, void* key, void* value, ulong flags);

    [LibraryImport(Library)]
    public static partial int bpf_map_delete_elem(SafeFileHandle map, void* key);

    [LibraryImport(Library)]
    public static partial int bpf_map_lookup_elem(SafeFileHandle map, void* key, out uint value);

    [LibraryImport(Library)]
    public static partial int bpf_map_update_elem(SafeFileHandle map, in int key, in int value, ulong flags);

    [LibraryImport(Library)]
    public static partial int bpf_map_delete_elem(SafeFileHandle map, in int key);

    [LibraryImport(Library)]
    public static partial int bpf_map_lookup_batch(
        SafeFileHandle map, uint* from, uint* next, void* keys, Span<uint> values, ref int count, nint options);

    [LibraryImport(Library)]
    public static partial int bpf_map_update_batch(SafeFileHandle map, void* keys, ReadOnlySpan<uint> values, ref int count, nint options);

    [LibraryImport(Library)]
    public static partial int bpf_map_delete_batch(SafeFileHandle map, void* keys, ref int count, nint options);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct AttachOptions(long Size, uint Flags, int Replaced);

    [StructLayout(LayoutKind.Explicit, Size = 32)]
    public readonly struct CreateOptions(uint flags)
    {
        [FieldOffset(0)]
        public readonly long Size = 32;

        [FieldOffset(28)]
        public readonly uint Flags = flags;
    }
}
